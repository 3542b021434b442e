// The first view: the runs, and on a cluster its nodes and recoveries.
import { attemptTable, badge, bar, duration, isOpen, keyed, note, patch, runLink, when } from './parts.js';

const { el, number, numeric, count, counted, clip, table } = Charts;
const [page, mostListed, mostRunsOfNode, mostRecoveries] = [50, 10_000, 5, 20];

function runTable(runs) {
  const headings = ['Run', 'State', 'Algorithm', numeric('Evaluations'), numeric('Best value'), numeric('Time'), numeric('Started')];
  const rows = runs.map(run => [
    el('div', {}, runLink(run.id, clip(run.problem, 80)), el('small', {}, run.id)),
    el('div', {}, badge(run.waiting ? 'waiting' : run.state), isOpen(run.state) && run.fraction != null && bar(run.fraction)),
    el('div', {}, clip(run.algorithm, 40), el('small', {}, counted(run.island_count, 'island'))),
    count(run.evaluations),
    el('div', {}, number(run.best?.value, 7), run.best?.violation > 0 && el('small', { class: 'warn' }, 'infeasible')),
    duration(run.seconds),
    when(run.created),
  ]);
  return keyed(table('Runs', headings, rows), runs.map(run => run.id));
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
  parent.append(el('h1', { tabindex: -1 }, 'Runs'), summary, runs, pager, rest);
  document.title = 'Runs · ClusterEma';

  function draw() {
    const { status, attempts } = cluster;
    const shown = list.slice(0, page);
    const isPaged = skipped > 0 || list.length > page;
    const running = shown.filter(run => run.state === 'running' && !run.waiting).length;
    const range = `Runs ${count(skipped + 1)} to ${count(skipped + shown.length)}, the latest first`;
    const extent = isPaged ? range : counted(shown.length, 'run');
    summary.textContent = shown.length ? `${extent}${running ? ` · ${count(running)} running` : ''}` : '';
    patch(runs, shown.length ? runTable(shown) : noRuns(!!status));
    [runs.hidden, pager.hidden, newer.disabled, older.disabled] = [false, !isPaged, skipped === 0, list.length <= page];
    const recoveries = attempts.filter(each => each.recovery).slice(0, mostRecoveries);
    patch(rest, status && [
      el('h2', {}, 'Nodes'), el('div', { class: 'nodes' }, status.nodes.map(node => nodeCard(node, status.runs))),
      el('h2', {}, 'Recoveries'),
      recoveries.length ? el('div', { class: 'card list' }, attemptTable(recoveries, true)) : note('None in the runs under way.'),
    ]);
  }

  async function refresh(get) {
    list = await get(`dashboard/runs?skip=${skipped}&limit=${Math.min(mostListed, skipped + page + 1)}`);
    if (!list.length && skipped > 0) turn(-page)();
    else draw();
  }

  return { refresh, dispose() {} };
}
