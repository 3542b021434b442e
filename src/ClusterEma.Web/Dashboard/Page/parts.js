// The pieces that both views are made of.
const { el, number, count, counted, numeric, table } = Charts;

/** Gives `parent` these children, changing only what differs, so that focus, selection and scrolling outlast a refresh. */
export function patch(parent, ...children) {
  const wanted = children.flat().filter(Boolean);
  const keyOf = node => `${node.nodeName} ${node.dataset?.key ?? ''}`;
  const spare = Map.groupBy([...parent.childNodes], keyOf);
  const kept = wanted.map(next => {
    const node = spare.get(keyOf(next))?.shift();
    if (!node || node.isEqualNode(next)) return node ?? next;
    if (node instanceof Text) {
      node.data = next.data;
      return node;
    }
    node.getAttributeNames().filter(name => !next.hasAttribute(name)).forEach(name => node.removeAttribute(name));
    [...next.attributes].forEach(({ name, value }) => node.getAttribute(name) !== value && node.setAttribute(name, value));
    patch(node, [...next.childNodes]);
    return node;
  });
  [...spare.values()].flat().forEach(node => node.remove());
  let place = parent.firstChild;
  for (const node of kept) {
    if (node === place) place = place.nextSibling;
    else parent.insertBefore(node, place);
  }
}

/** Names the rows of a table, so that `patch` follows each when others come before it. */
export function keyed(frame, keys) {
  frame.querySelectorAll('tbody tr').forEach((row, i) => row.setAttribute('data-key', keys[i]));
  return frame;
}

const tones = {
  running: 'accent', finished: 'good', up: 'good', cancelled: 'muted', failed: 'bad', down: 'bad', unreachable: 'bad', 'other-build': 'bad',
};

export const badge = state => el('span', { class: `badge ${tones[state] ?? 'warn'}` }, state);
export const isOpen = state => state === 'running' || state === 'interrupted';
export const note = text => text && el('p', { class: 'muted' }, text);
export const notice = (tone, title, text) => el('div', { class: `notice ${tone}` }, el('strong', {}, title), el('p', {}, text));
export const bar = fraction => el('progress', { max: 1, value: fraction.toFixed(3), 'aria-label': 'Part of the budget spent' });
export const runLink = (id, text = id) => el('a', { href: `#/runs/${id}` }, text);
export const scoreText = (score, digits) => number(score?.value, digits) + (score?.violation ? ' (infeasible)' : '');

export const standing = ({ best, front_score: front }) => (front ? `front of ${count(front.size)}`
  : el('div', {}, number(best?.value, 7), best?.violation > 0 && el('small', { class: 'warn' }, 'infeasible')));

const clock = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium' });
const calendar = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export function when(time) {
  const date = new Date(time);
  return (date.toDateString() === new Date().toDateString() ? clock : calendar).format(date);
}

export function duration(seconds) {
  if (seconds < 59.5) return `${seconds.toFixed(seconds < 9.95 ? 1 : 0)} s`;
  const whole = Math.round(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  return hours ? `${count(hours)} h ${minutes} min` : `${minutes} min ${whole % 60} s`;
}

export const firstOf = (shown, all, noun, which = 'first') => shown < all && `The ${which} ${count(shown)} of ${counted(all, noun)}.`;

export const attemptTable = (attempts, withRun) => table(
  'Recoveries',
  ['Time', withRun && 'Run', 'Attempt', 'Reason', numeric('From evaluation')].filter(Boolean),
  attempts.map(each =>
    [when(each.started), withRun && runLink(each.run), `${each.attempt}`, each.reason, count(each.from_evaluations)].filter(Boolean)));
