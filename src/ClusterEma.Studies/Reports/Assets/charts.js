// The charts that the reports and the dashboard share. Users' text only ever becomes text nodes, never markup.
'use strict';

const Charts = (() => {
  /** An element. An attribute that is a function listens to the event of that name; null and false leave things out. */
  function el(tag, attributes = {}, ...children) {
    const node = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) {
      if (typeof value === 'function') node.addEventListener(name, value);
      else if (value != null && value !== false) node.setAttribute(name, value);
    }
    node.append(...children.flat().filter(child => child != null && child !== false));
    return node;
  }

  function number(value, digits = 6) {
    if (value == null || Number.isNaN(+value)) return '–';
    if (!Number.isFinite(+value)) return value > 0 ? '∞' : '-∞';
    const size = Math.abs(value);
    if (size === 0 || (size >= 1e-4 && size < 1e7)) return String(+(+value).toPrecision(digits));
    return (+value).toExponential(digits - 1).replace(/\.?0*e\+?/, 'e');
  }

  const count = value => Math.round(value).toLocaleString('en-US');
  const brief = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 }).format;
  const counted = (amount, noun) => `${count(amount)} ${noun}${amount === 1 ? '' : 's'}`;
  const clip = (text, most) => (text.length > most ? `${[...text].slice(0, most - 1).join('')}…` : text);
  const least = values => values.reduce((a, b) => Math.min(a, b), Infinity);
  const greatest = values => values.reduce((a, b) => Math.max(a, b), -Infinity);

  const darkness = matchMedia('(prefers-color-scheme: dark)');
  const themes = {
    light: {
      text: '#1b2230', muted: '#566074', grid: '#e4e8ef', surface: '#ffffff', good: '#14733f', warn: '#9a5b00', bad: '#c0272d',
      palette: ['#1f66d0', '#d9660a', '#0e8f6b', '#b83d94', '#7451d1', '#9b8300', '#1596b8', '#c8363c', '#5b6b85', '#5f9414'],
    },
    dark: {
      text: '#e6eaf2', muted: '#9ba6ba', grid: '#2b3342', surface: '#181d27', good: '#5bd08d', warn: '#f0b650', bad: '#ff8085',
      palette: ['#6ba6ff', '#ffa04d', '#3fd0a4', '#f283d0', '#ad94ff', '#dfc83f', '#55cdee', '#ff7a7f', '#9fb0cc', '#9bd24f'],
    },
  };
  const theme = () => (darkness.matches ? themes.dark : themes.light);
  const colour = (look, index) => look.palette[index % look.palette.length];
  const dash = index => ['solid', 'dashed', 'dotted'][Math.floor(index / themes.light.palette.length) % 3];

  function linearScale(values, label) {
    const [low, high] = [least(values), greatest(values)];
    const size = Math.max(Math.abs(low), Math.abs(high));
    // ECharts rounds its ticks to some decimal places, so it is given numbers of order one, measured from a round origin.
    const span = high / 4 - low / 4 > size * 1e-15 ? high / 4 - low / 4 : size / 40 || 0.25;
    const power = 10 ** Math.max(-307, Math.floor(Math.log10(span)));
    const unit = power * ([1, 2, 5].find(factor => factor * power >= span * 0.7) ?? 10);
    const origin = Math.floor(low / unit) - (low === high ? 1 : 0);
    const digits = Math.min(16, Math.max(3, Math.ceil(Math.log10(size / unit || 1)) + 2));
    return {
      to: value => value / unit - origin,
      axis: { min: 0, max: Math.max(Math.ceil(high / unit) - origin, low === high ? 2 : 1), interval: 1 },
      label: tick => (label ?? number)((tick + origin) * unit, digits),
    };
  }

  /**
   * Where values go on an axis: `to` places a value, `axis` has the limits and `label` names a tick. On a log scale zero has a tick of
   * its own, one step from the smallest power of ten, and negative values mirror the positive ones.
   */
  function scale(all, isLog, label) {
    const values = all.filter(Number.isFinite);
    const sizes = values.filter(value => value !== 0).map(value => Math.log10(Math.abs(value)));
    if (!isLog || !sizes.length) return linearScale(values.length ? values : [0, 1], label);
    const [low, high] = [least(values), greatest(values)];
    const decades = (Math.ceil(greatest(sizes)) - Math.floor(least(sizes))) * (low < 0 && high > 0 ? 2 : 1);
    const step = [1, 2, 3, 5, 10, 20, 50, 100].find(each => decades / each <= 7) ?? 200;
    const floor = Math.floor(least(sizes) / step) - 1;
    const to = value => (value === 0 ? 0 : Math.sign(value) * (Math.log10(Math.abs(value)) / step - floor));
    const power = exponent => (label ? label(10 ** exponent) : Math.abs(exponent) > 3 ? `1e${exponent}` : number(10 ** exponent));
    const min = Math.floor(to(low));
    return {
      to,
      axis: { min, max: Math.max(min + 1, Math.ceil(to(high))), interval: 1 },
      label: tick => (tick === 0 ? '0' : (tick < 0 ? '-' : '') + power((Math.abs(tick) + floor) * step)),
    };
  }

  /** Whether values span so many orders of magnitude that a linear axis would hide most of them. */
  function wantsLog(values) {
    const sizes = values.filter(value => Number.isFinite(value) && value !== 0).map(Math.abs);
    const [below, above] = [-least(values.filter(Number.isFinite)), greatest(values.filter(Number.isFinite))];
    // Values that pass through zero come near it by chance, unless one side is mere rounding.
    return greatest(sizes) > 50 * least(sizes) && Math.min(below, above) < 1e-3 * Math.max(below, above);
  }

  /** An axis in the theme's colours, for a `scale` or for a list of names. */
  function axis(look, name, of, more = {}) {
    const common = {
      name, nameLocation: 'middle', nameGap: 28, nameTextStyle: { color: look.muted }, axisTick: { show: false },
      axisLine: { show: false, onZero: false }, splitLine: { lineStyle: { color: look.grid } },
    };
    const labels = { color: look.muted, hideOverlap: true };
    return Array.isArray(of)
      ? { ...common, type: 'category', data: of, axisLabel: { ...labels, interval: 0, formatter: text => clip(text, 20) }, ...more }
      : { ...common, type: 'value', ...of.axis, axisLabel: { ...labels, formatter: of.label }, ...more };
  }

  const tip = (heading, lines) => el('div', { class: 'tip' }, el('strong', {}, heading), lines.map(line => el('div', {}, line)));

  /** A table that scrolls by keyboard. A heading is a text, or `{ text, numeric }`; a cell is a text or a node. */
  function table(caption, headings, rows) {
    const kind = column => (headings[column].numeric ? 'number' : null);
    const head = el('tr', {}, headings.map((heading, i) => el('th', { scope: 'col', class: kind(i) }, heading.text ?? heading)));
    const body = rows.map(row => el('tr', {}, row.map((cell, i) => el('td', { class: kind(i) }, cell))));
    const frame = { class: 'scroll', tabindex: 0, role: 'group', 'aria-label': caption };
    return el('div', frame, el('table', {}, el('thead', {}, head), el('tbody', {}, body)));
  }

  const numeric = text => ({ text, numeric: true });

  /** A disclosure whose content is made whenever it opens. */
  function disclosure(summary, content) {
    const body = el('div');
    return el('details', { toggle: event => event.target.open && body.replaceChildren(content()) }, el('summary', {}, summary), body);
  }

  function complete(option, look) {
    const tooltip = { confine: true, backgroundColor: look.surface, borderColor: look.grid, textStyle: { color: look.text, fontSize: 12 } };
    return {
      animation: false, color: look.palette, textStyle: { fontFamily: 'system-ui, sans-serif' }, ...option,
      grid: { left: 8, right: 20, top: 12, bottom: 8, outerBoundsMode: 'same', ...option.grid },
      tooltip: option.tooltip ? { ...tooltip, ...option.tooltip } : { show: false },
    };
  }

  /** Saves a figure as 'svg' or 'png', in light colours and with its title and legend, as a paper or a slide needs it. */
  function save(spec, state, format) {
    const [look, width] = [themes.light, 900];
    const option = complete(spec.option(look, state, width), look);
    const graphic = [{ type: 'text', x: 16, y: 14, style: { text: clip(spec.title, 100), font: '600 16px sans-serif', fill: look.text } }];
    let [x, y] = [16, 48];
    for (const [index, name] of (spec.legend ?? []).entries()) {
      if (state.hidden.has(index)) continue;
      const [text, stroke] = [clip(name, 40), colour(look, index)];
      if (x + 40 + 7 * text.length > width) [x, y] = [16, y + 20];
      graphic.push({ type: 'line', x, y, shape: { x2: 18 }, style: { stroke, lineWidth: 3, lineDash: dash(index) } });
      graphic.push({ type: 'text', x: x + 24, y, style: { text, font: '12px sans-serif', verticalAlign: 'middle', fill: look.text } });
      x += 40 + 7 * text.length;
    }
    const top = y + (spec.legend?.length ? 20 : 0);
    const size = { width, height: top + Math.max(spec.height ?? 420, 120), devicePixelRatio: 2 };
    const chart = echarts.init(el('div'), null, { renderer: format === 'svg' ? 'svg' : 'canvas', ...size });
    const series = option.series.map(each => ({ progressive: 0, ...each, ...(each.type === 'graph' && { top: top + each.top }) }));
    const frames =
      { grid: { ...option.grid, top, left: 16, bottom: 16 }, ...option.parallel && { parallel: { ...option.parallel, top: top + 30 } } };
    chart.setOption({ ...option, series, graphic, backgroundColor: look.surface, ...frames });
    const name = spec.title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '-').replace(/^-|-$/g, '').slice(0, 80) || 'chart';
    el('a', { href: chart.getDataURL({ type: format, pixelRatio: 2 }), download: `${name}.${format}` }).click();
    chart.dispose();
  }

  const redraws = new Set();
  darkness.addEventListener('change', () => redraws.forEach(redraw => redraw()));
  addEventListener('beforeprint', () => redraws.forEach(redraw => redraw(true)));

  /**
   * Appends a chart with its controls. It is drawn once it is near the screen, and follows the theme and its own width. `spec` has
   *   title, description       the caption, and what the chart says, in words
   *   option(look, state, w)   the ECharts option
   *   toggles                  [{ key, label, on }], which set state[key]; a user's choice outlasts updates
   *   legend                   names in the palette's order; with `canHide` a click puts the index into state.hidden
   *   pick(event)              hears of a click on a mark
   *   table()                  the data as an element; `empty`, a text to show in place of the chart; `height` in pixels
   * Returns { element, update(spec), dispose() }.
   */
  function figure(parent, first) {
    let spec, chart, isNear, controls;
    const [chosen, hidden] = [{}, new Set()];
    const state = () => ({ ...Object.fromEntries((spec.toggles ?? []).map(toggle => [toggle.key, !!toggle.on])), ...chosen, hidden });
    const [title, words, tools] = [el('h3'), el('p', { class: 'muted' }), el('div', { class: 'tools' })];
    const [plot, legend] = [el('div', { class: 'plot', role: 'img' }), el('div', { class: 'legend' })];
    const [empty, data] = [el('p', { class: 'empty' }), disclosure('Data as a table', () => spec.table())];
    const element = el('figure', { class: 'card' }, el('figcaption', {}, title, words), el('div', {}, tools, plot, empty, legend, data));

    function draw(always) {
      for (const button of tools.querySelectorAll('[data-key]')) button.setAttribute('aria-pressed', state()[button.dataset.key]);
      if (!(isNear || always === true) || spec.empty || !plot.clientWidth) return;
      if (!chart) (chart = echarts.init(plot, null, { renderer: 'svg' })).on('click', event => spec.pick?.(event));
      chart.resize();
      chart.setOption(complete(spec.option(theme(), state(), plot.clientWidth), theme()), true);
    }

    function entry(name, index) {
      const swatch = el('span', { class: `swatch ${dash(index)}` });
      swatch.style.color = `light-dark(${colour(themes.light, index)}, ${colour(themes.dark, index)})`;
      const click = event => {
        if (!hidden.delete(index)) hidden.add(index);
        event.currentTarget.setAttribute('aria-pressed', !hidden.has(index));
        draw();
      };
      return el(spec.canHide ? 'button' : 'span', spec.canHide ? { 'aria-pressed': `${!hidden.has(index)}`, click } : {}, swatch, name);
    }

    function update(next) {
      spec = next;
      [title.textContent, words.textContent, empty.textContent] = [spec.title, spec.empty ? '' : spec.description, spec.empty ?? ''];
      plot.setAttribute('aria-label', `${spec.title}. ${spec.description}`);
      plot.style.height = spec.height ? `${spec.height}px` : '';
      tools.hidden = plot.hidden = legend.hidden = !!spec.empty;
      [empty.hidden, data.hidden] = [!spec.empty, !!spec.empty || !spec.table];
      // Buttons that stay the same are kept, so that a live chart does not take the keyboard's focus away.
      const wanted = JSON.stringify([spec.title, spec.legend, spec.toggles?.map(toggle => toggle.key)]);
      if (controls !== wanted) {
        controls = wanted;
        const flip = key => () => { chosen[key] = !state()[key]; draw(); };
        const saver = format => el('button', {
          class: `save ${format}`, 'aria-label': `Save ${spec.title} as ${format.toUpperCase()}`, click: () => save(spec, state(), format),
        }, format.toUpperCase());
        const toggles = (spec.toggles ?? []).map(({ key, label }) => el('button', { 'data-key': key, click: flip(key) }, label));
        tools.replaceChildren(...toggles, saver('svg'), saver('png'));
        legend.replaceChildren(...(spec.legend ?? []).map(entry));
      }
      draw();
    }

    const nearness = new IntersectionObserver(entries => {
      isNear = entries.at(-1).isIntersecting;
      draw();
    }, { rootMargin: '400px' });
    const width = new ResizeObserver(() => chart && chart.getWidth() !== plot.clientWidth && draw());
    parent.append(element);
    update(first);
    nearness.observe(element);
    width.observe(plot);
    redraws.add(draw);
    const dispose = () => {
      nearness.disconnect();
      width.disconnect();
      redraws.delete(draw);
      chart?.dispose();
      element.remove();
    };
    return { element, update, dispose };
  }

  return {
    el, number, numeric, count, counted, brief, clip, least, greatest, theme, colour, dash, scale, wantsLog, axis, tip, table, disclosure,
    figure, themes,
  };
})();
