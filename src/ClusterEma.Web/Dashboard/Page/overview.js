// The first view: the runs, and on a cluster its nodes and recoveries.
import { mostCompared } from './comparison.js';
import { attemptTable, badge, bar, duration, isOpen, keyed, note, patch, runLink, standing, when } from './parts.js';

const { el, count, counted, clip, table } = Charts;
const [page, mostListed, mostRunsOfNode, mostRecoveries] = [50, 10_000, 5, 20];

const columns = [
  ['problem', 'Run'], ['state', 'State'], ['algorithm', 'Algorithm'], ['evaluations', 'Evaluations', true], ['best', 'Best value', true],
  ['seconds', 'Time', true], ['created', 'Started', true],
];

// They outlast a visit to a run.
const query = { find: '', state: '', sort: '', order: '' };
const chosen = new Set();

function runTable(runs) {
  const headings = columns.map(([key, text, numeric]) => ({
    numeric, text: el('button', { class: 'sort', 'data-sort': key, 'data-order': query.sort === key && query.order }, text),
  }));
  const box = run => el('input', {
    type: 'checkbox', 'data-run': run.id, 'aria-label': `Compare ${run.id}`, checked: chosen.has(run.id) && '',
    disabled: !chosen.has(run.id) && chosen.size >= mostCompared && '',
  });
  const rows = runs.map(run => [
    el('div', { class: 'choice' }, box(run), el('div', {}, runLink(run.id, clip(run.problem, 80)), el('small', {}, run.id))),
    el('div', {}, badge(run.waiting ? 'waiting' : run.state), isOpen(run.state) && run.fraction != null && bar(run.fraction)),
    el('div', {}, clip(run.algorithm, 40), el('small', {}, counted(run.island_count, 'island'))),
    count(run.evaluations),
    standing(run),
    duration(run.seconds),
    when(run.created),
  ]);
  const frame = keyed(table('Runs', headings, rows), runs.map(run => run.id));
  frame.querySelector('[data-order]')?.parentElement.setAttribute('aria-sort', query.order === 'down' ? 'descending' : 'ascending');
  return frame;
}

function nodeCard(node, runs) {
  const role = node.coordinator ? 'Coordinator' : node.may_coordinate ? 'May coordinate' : 'Worker';
  const loads = runs.map(run => ({ run, here: run.islands.filter(address => address === node.address).length })).filter(load => load.here);
  const lines = loads.slice(0, mostRunsOfNode).map(({ run, here }) => el('li', { 'data-key': run.id },
    `${count(here)} of ${counted(run.islands.length, 'island')}: `, runLink(run.id, clip(run.problem, 40))));
  if (loads.length > lines.length) lines.push(el('li', {}, `and ${counted(loads.length - lines.length, 'more run')}`));
  return el('div', { class: 'card', 'data-key': node.address },
    el('div', { class: 'heading' }, el('h3', {}, node.address), badge(node.state)),
    note([role, node.threads && counted(node.threads, 'thread'), node.allow_code && 'runs programs'].filter(Boolean).join(' · ')),
    el('ul', {}, lines.length ? lines : el('li', { class: 'muted' }, 'No islands')));
}

function noRuns(isCluster) {
  const command = el('code', {}, 'ema run rastrigin');
  const where = isCluster ? [' with ', el('code', {}, `--cluster ${location.origin}`)] : ' with this store';
  return el('p', { class: 'empty' }, 'No runs yet. Try ', command, where, ', and it appears here.');
}

export function overview(parent, { wake, cluster }) {
  let [skipped, list] = [0, []];
  const turn = step => () => {
    skipped = Math.max(0, skipped + step);
    runs.querySelector('.scroll')?.scrollTo(0, 0);
    wake();
  };
  const [summary, runs, rest] = [el('p', { class: 'muted' }), el('div', { class: 'card list runs', hidden: true }), el('div')];
  const [newer, older] = [el('button', { click: turn(-page) }, 'Newer'), el('button', { click: turn(page) }, 'Older')];
  const pager = el('div', { class: 'actions more', hidden: true }, newer, older);
  const change = parts => {
    Object.assign(query, parts);
    turn(-skipped)();
  };
  const find = el('input', {
    type: 'search', value: query.find, maxlength: 200, placeholder: 'Problem, algorithm or id', 'aria-label': 'Find runs',
    input: () => change({ find: find.value }),
  });
  const states = el('select', { 'aria-label': 'State', change: () => change({ state: states.value }) },
    ['', 'running', 'interrupted', 'finished', 'cancelled', 'failed']
      .map(state => el('option', { value: state, selected: state === query.state && '' }, state || 'Any state')));
  const compare = el('button', { click: () => { location.hash = `#/compare/${[...chosen].join(',')}`; } });
  const filters = el('div', { class: 'actions filters', hidden: true }, find, states, compare);
  runs.addEventListener('click', ({ target: { dataset: { sort, run }, checked } }) => {
    if (sort) change({ sort, order: query.sort === sort && query.order === 'up' ? 'down' : 'up' });
    if (run) chosen[checked ? 'add' : 'delete'](run);
    if (run) draw();
  });
  parent.append(el('h1', { tabindex: -1 }, 'Runs'), summary, filters, runs, pager, rest);
  document.title = 'Runs · ClusterEma';

  function draw() {
    const { status, attempts } = cluster;
    const shown = list.slice(0, page);
    const isPaged = skipped > 0 || list.length > page;
    const running = shown.filter(run => run.state === 'running' && !run.waiting).length;
    const range = `Runs ${count(skipped + 1)} to ${count(skipped + shown.length)}${query.sort ? '' : ', the latest first'}`;
    const extent = isPaged ? range : counted(shown.length, 'run');
    summary.textContent = shown.length ? `${extent}${running ? ` · ${count(running)} running` : ''}` : '';
    const isFiltered = !!(query.find.trim() || query.state);
    patch(runs, shown.length ? runTable(shown) : isFiltered ? el('p', { class: 'empty' }, 'No run matches.') : noRuns(!!status));
    [filters.hidden, compare.disabled] = [!shown.length && !isFiltered, chosen.size < 2];
    compare.textContent = chosen.size < 2 ? 'Tick runs to compare them' : `Compare ${chosen.size} runs`;
    [runs.hidden, pager.hidden, newer.disabled, older.disabled] = [false, !isPaged, skipped === 0, list.length <= page];
    const recoveries = attempts.filter(each => each.recovery).slice(0, mostRecoveries);
    patch(rest, status && [
      el('h2', {}, 'Nodes'), el('div', { class: 'nodes' }, status.nodes.map(node => nodeCard(node, status.runs))),
      el('h2', {}, 'Recoveries'),
      recoveries.length ? el('div', { class: 'card list' }, attemptTable(recoveries, true)) : note('None in the runs under way.'),
    ]);
  }

  async function refresh(get) {
    const asked = Object.entries({ skip: `${skipped}`, limit: Math.min(mostListed, skipped + page + 1), ...query })
      .filter(([, value]) => value);
    list = await get(`dashboard/runs?${new URLSearchParams(asked)}`);
    if (!list.length && skipped > 0) turn(-page)();
    else draw();
  }

  return { refresh, dispose() {} };
}
