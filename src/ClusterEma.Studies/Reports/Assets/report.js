// The parts that the report of a run and the report of a study share.
'use strict';

const Report = (() => {
  const { el } = Charts;
  const main = document.querySelector('main');
  const data = JSON.parse(document.getElementById('data').textContent);

  const heading = (title, badges, line) => main.append(el('header', {},
    el('div', { class: 'heading' }, el('h1', {}, title), badges.map(([text, tone]) => el('span', { class: `badge ${tone}` }, text))),
    el('p', { class: 'muted' }, line)));

  const facts = list => main.append(el('dl', { class: 'facts' }, list.map(([name, value, note]) =>
    el('div', { class: 'card' }, el('dt', {}, name), el('dd', {}, value), el('dd', { class: 'muted' }, note)))));

  const notice = (tone, title, text) =>
    main.append(el('div', { class: `notice ${tone}`, role: 'note' }, el('strong', {}, title), el('p', {}, text)));

  /** Appends a heading, and returns the grid of cards below it. */
  function section(title) {
    const cards = el('div', { class: 'cards aligned' });
    main.append(el('section', {}, el('h2', {}, title), cards));
    return cards;
  }

  const boxed = kind => (title, words, ...content) =>
    el('div', { class: kind }, el('h3', {}, title), el('p', { class: 'muted' }, words), content);

  /** A card takes a whole row, and a panel one place in it. */
  const [card, panel] = [boxed('card wide'), boxed('card panel')];

  function command(text, ...more) {
    const [code, status] = [el('pre', { class: 'command' }, text), el('span', { class: 'muted', role: 'status' })];
    async function click() {
      try {
        await navigator.clipboard.writeText(text);
        status.textContent = 'Copied.';
      } catch {
        getSelection().selectAllChildren(code);
        status.textContent = 'Selected; press Ctrl+C.';
      }
    }
    return el('div', {}, code, el('div', { class: 'heading' }, el('button', { class: 'copy', click }, 'Copy the command'), more, status));
  }

  const duration = seconds => (seconds < 1 ? `${Charts.number(seconds * 1000, 3)} ms` : seconds < 120 ? `${Charts.number(seconds, 3)} s`
    : seconds < 7200 ? `${Charts.number(seconds / 60, 3)} min` : `${Charts.number(seconds / 3600, 3)} h`);

  const { percent } = Charts;

  /** The height of a chart with a row for each of some names. */
  const heightOf = rows => Math.max(190, 64 + rows * (rows > 12 ? 19 : 32));

  /** An axis of names from the top down, whose labels leave most of the width to the plot. */
  function rows(look, names, width) {
    const axisLabel = {
      color: look.text, interval: 0, margin: 12, width: width * 0.36, overflow: 'truncate', formatter: (_, index) => names[index],
    };
    return Charts.axis(look, '', names.map((_, index) => String(index)), { inverse: true, axisLabel });
  }

  return { main, data, heading, facts, notice, section, card, panel, command, duration, percent, heightOf, rows };
})();
