// Adds to Charts a trade-off's front, as FrontView writes it, and the design of the point that is picked.
'use strict';

(() => {
  const { el, number, numeric, counted, clip, least, greatest, colour, scale, axis, tip, table, figure } = Charts;

  const caption = ({ name, sense }) => `${clip(name, 40)} (${sense === 'maximize' ? 'more' : 'less'} is better)`;
  const column = (front, j) => front.points.map(point => point.values[j]);
  const describe = (front, index) =>
    tip(`Point ${index + 1}`, front.objectives.map(({ name }, j) => `${clip(name, 40)}: ${number(front.points[index].values[j], 8)}`));

  // A third objective sets the size of each mark.
  function scatter(front, picked, look, { logX, logY }) {
    const [x, y] = [scale(column(front, 0), logX), scale(column(front, 1), logY)];
    const third = front.objectives.length > 2 ? column(front, 2) : null;
    const [low, high] = third ? [least(third), greatest(third)] : [];
    const data = front.points.map(({ values }, index) => ({
      value: [x.to(values[0]), y.to(values[1]), index],
      symbolSize: third ? 6 + 16 * Math.sqrt((third[index] - low) / (high - low || 1)) : 9,
    }));
    const marked = { ...data[picked], symbolSize: data[picked].symbolSize + 7, itemStyle: { borderColor: look.text, borderWidth: 1.5 } };
    return {
      xAxis: axis(look, caption(front.objectives[0]), x), yAxis: axis(look, caption(front.objectives[1]), y),
      tooltip: { formatter: ({ value }) => describe(front, value[2]) },
      series: [
        { type: 'scatter', clip: false, color: colour(look, 0), itemStyle: { opacity: 0.6 }, data },
        { type: 'scatter', clip: false, color: colour(look, 1), itemStyle: { opacity: 1 }, z: 3, data: [marked] },
      ],
    };
  }

  function parallel(front, picked, look, width) {
    const line = index => [...front.points[index].values, index];
    const parallelAxis = front.objectives.map(({ name, sense }, dim) => ({
      dim, name: clip(name, Math.max(6, Math.floor(width / front.objectives.length / 8))), min: 'dataMin', max: 'dataMax',
      inverse: sense === 'maximize', nameLocation: sense === 'maximize' ? 'start' : 'end', nameTextStyle: { color: look.text },
      axisLabel: { color: look.muted, formatter: value => number(value, 3), hideOverlap: true, textBorderColor: look.surface,
        textBorderWidth: 3 },
      axisLine: { lineStyle: { color: look.muted } },
    }));
    return {
      parallel: { left: 30, right: 56, top: 36, bottom: 14 }, parallelAxis,
      tooltip: { formatter: ({ value }) => describe(front, value.at(-1)) },
      series: [
        { type: 'parallel', lineStyle: { color: colour(look, 0), opacity: 0.3, width: 1.5 },
          data: front.points.map((_, index) => line(index)) },
        { type: 'parallel', lineStyle: { color: colour(look, 1), opacity: 1, width: 3.5 }, z: 3, data: [line(picked)] },
      ],
    };
  }

  /** Appends the chart and the design. Returns { update(front), dispose() }. */
  function show(parent, first) {
    let [front, chosen, chart] = [first, null];
    const picked = () => Math.min(chosen ?? front.balanced, front.points.length - 1);
    const slider =
      el('input', { type: 'range', min: 1, class: 'picker', 'aria-label': 'Point of the front', input: () => pick(slider.value - 1) });
    const [title, words, rows] = [el('h3'), el('p', { class: 'muted' }), el('div')];
    const design = el('div', { class: 'card panel design' }, title, words, slider, rows);

    function spec() {
      const { objectives, points } = front;
      const isParallel = objectives.length > 3;
      const how = isParallel ? 'Each line is a point, and lower is better on every axis.'
        : objectives.length > 2 ? `A larger mark has more ${caption(objectives[2])}.` : '';
      return {
        title: 'Front', height: 380, pick: ({ value }) => pick(value.at(-1)),
        description: `${counted(points.length, 'point')}, of which none beats another in every objective. `
          + `${how} Click one to see its design.`,
        toggles: isParallel ? [] : [{ key: 'logX', label: 'Log x' }, { key: 'logY', label: 'Log y' }],
        option: (look, state, width) => (isParallel ? parallel(front, picked(), look, width) : scatter(front, picked(), look, state)),
        table: () => table('Front', ['Point', ...objectives.map(each => each.name)].map(numeric),
          points.map(({ values }, index) => [`${index + 1}`, ...values.map(value => number(value, 10))])),
      };
    }

    function pick(index) {
      chosen = index;
      const { values, design: cells } = front.points[picked()];
      [slider.max, slider.value] = [front.points.length, picked() + 1];
      title.textContent = `Point ${picked() + 1}${picked() === front.balanced ? ', the balanced one' : ''}`;
      words.textContent = 'Its objectives, variables and named values.'
        + (cells.length < front.variableCount ? ` Only the first ${cells.length} variables fit here; ema export writes all.` : '');
      const place = rows.firstChild?.scrollTop ?? 0;
      rows.replaceChildren(table('Design', ['Name', numeric('Value')], [
        ...front.objectives.map(({ name }, j) => [el('strong', {}, name), el('strong', {}, number(values[j], 10))]),
        ...front.names.map((name, i) => [name, cells[i]]),
      ]));
      rows.firstChild.scrollTop = place;
      if (chart) chart.update(spec());
      else chart = figure(parent, spec());
    }

    pick(null);
    parent.append(design);
    return {
      update(next) {
        front = next;
        pick(chosen);
      },
      dispose() {
        chart.dispose();
        design.remove();
      },
    };
  }

  const hypervolumeWords = {
    title: 'Hypervolume', valueName: 'Hypervolume',
    description: "The share that the front dominated of the latest front's box, which reaches from each objective's best value to a tenth "
      + 'beyond its worst. Where the curve has levelled off, more evaluations gain little.',
  };

  Object.assign(Charts, { front: show, hypervolumeWords });
})();
