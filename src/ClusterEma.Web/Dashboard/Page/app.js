// Chooses the view, keeps it current, and says how the connection stands.
import { comparison } from './comparison.js';
import { overview } from './overview.js';
import { notice, patch, when } from './parts.js';
import { runView } from './run.js';
import { ask, Failure, hasToken, setToken } from './server.js';

const [shortestPause, newsLasts, mostAttempts] = [1000, 60_000, 500];
const [root, link, notices, signIn, signOut, field, refusal] =
  ['view', 'link', 'notices', 'sign-in', 'sign-out', 'token', 'refusal'].map(id => document.getElementById(id));

/** `status` is null where a store is watched without a cluster. `attempts` are all that this page has seen, the latest first. */
const cluster = { status: null, attempts: [] };
let [view, round, timer, heard, news, coordinator] = [];

function take(status) {
  cluster.status = status;
  const seen = (status?.runs ?? []).flatMap(run => run.attempts.map(attempt => ({ ...attempt, run: run.id })));
  const distinct = new Map([...cluster.attempts, ...seen].map(each => [`${each.run} ${each.started}`, each]));
  cluster.attempts = [...distinct.values()].sort((a, b) => new Date(b.started) - new Date(a.started)).slice(0, mostAttempts);
  const now = status?.nodes.find(node => node.coordinator)?.address ?? coordinator;
  if (coordinator && now !== coordinator) news = { time: Date.now(), text: `It moved from ${coordinator} to ${now}.` };
  coordinator = now;
}

function say(tone, word, trouble) {
  [link.className, link.textContent] = [`badge ${tone}`, word];
  root.classList.toggle('stale', !!trouble);
  const isNews = news && Date.now() - news.time < newsLasts;
  patch(notices, trouble ?? (isNews && notice('accent', 'The cluster has a new coordinator', news.text)));
}

function complain({ status, message }) {
  const age = `${heard ? ` This is how things stood at ${when(heard)}.` : ''} The page keeps trying.`;
  if (status === 0) say('bad', 'Offline', notice('bad', 'The connection is lost', message + age));
  else if (status === 503) say('warn', 'Waiting', notice('warn', 'The runs are out of reach', message + age));
  else say('bad', 'Error', notice('bad', 'The server could not answer', message + age));
}

function stop() {
  clearTimeout(timer);
  round?.abort();
}

function closeView() {
  stop();
  view?.dispose();
  root.replaceChildren();
  view = null;
}

function askForToken(reason) {
  closeView();
  setToken(null);
  [cluster.status, cluster.attempts, news, heard] = [null, [], null, null];
  [signIn.hidden, signOut.hidden, refusal.textContent, document.title] = [false, true, reason, 'Sign in · ClusterEma'];
  say('muted', 'Signed out');
  field.focus();
}

async function refresh() {
  stop();
  if (!view || document.hidden) return;
  const { signal } = round = new AbortController();
  const get = path => ask(path, { signal });
  const start = performance.now();
  try {
    take(await get('dashboard/cluster'));
    await view.refresh(get);
    heard = Date.now();
    say('good', 'Live');
  } catch (error) {
    if (signal.aborted) return;
    if (error.status === 401) return askForToken(hasToken() ? error.message : '');
    if (!(error instanceof Failure)) reportError(error);
    complain(error);
  }
  // A slow server is asked less often.
  timer = setTimeout(refresh, Math.min(5000, Math.max(shortestPause, 2 * (performance.now() - start))));
}

function open() {
  closeView();
  const id = location.hash.match(/^#\/runs\/([\w-]+)$/)?.[1];
  const compared = location.hash.match(/^#\/compare\/([\w,-]+)$/)?.[1].split(',').filter(Boolean);
  const context = { wake: refresh, cluster };
  [signIn.hidden, signOut.hidden] = [true, !hasToken()];
  view = id ? runView(root, id, context) : compared ? comparison(root, compared) : overview(root, context);
  refresh();
}

function navigate() {
  open();
  root.querySelector('h1').focus({ preventScroll: true });
  scrollTo(0, 0);
}

signIn.addEventListener('submit', event => {
  event.preventDefault();
  const token = field.value.trim();
  field.value = '';
  // A header cannot carry other characters.
  if (!/^[!-~]{1,1000}$/.test(token)) return askForToken("The token is not this cluster's.");
  setToken(token);
  navigate();
});
signOut.addEventListener('click', () => askForToken(''));
addEventListener('hashchange', navigate);
document.addEventListener('visibilitychange', refresh);
open();
