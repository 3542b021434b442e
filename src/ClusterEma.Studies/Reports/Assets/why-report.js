// Adds to Report why the answer is the answer.
'use strict';

(() => {
  const { el, number, numeric, count, axis, scale, tip, table, colour, figure } = Charts;
  const { data: run } = Report;
  const { why } = run;
  const estimated = title => (why.isEstimate ? `${title} (estimated)` : title);

  function limits() {
    const kinds = { inequality: 'constraint', equality: 'equality', min: 'lower bound', max: 'upper bound' };
    const worth = ({ kind, price }) => (price == null ? 'no price of its own' : price === 0 ? 'no change'
      : `${kind === 'equality' ? 'raising its right side' : 'relaxing it'} by 1 ${price < 0 ? 'lowers' : 'raises'} the value by `
        + `${why.isEstimate ? 'about ' : ''}${number(Math.abs(price), why.isEstimate ? 2 : 4)}`);
    const words = !why.binding.length ? 'No constraint or bound is known to bind, so relaxing one would gain nothing nearby.'
      : 'These hold the answer back. Each price is a rate, which holds for small changes with whole numbers and choices as they are.'
        + (why.binding.some(each => each.price == null)
          ? ' A limit has no price where others bind in the same way, or where the point is no smooth optimum.' : '')
        + (why.binding.length < why.bindingCount ? ` These are ${count(why.binding.length)} of ${count(why.bindingCount)}.` : '');
    return Report.panel(estimated('What binds'), words, why.binding.length > 0
      && table('What binds', ['Limit', 'Kind', 'What it is worth'], why.binding.map(each => [each.name, kinds[each.kind], worth(each)])));
  }

  function alternatives() {
    const rows = why.alternatives.map(each => [number(each.value, 10), each.differences]);
    const where = why.isEstimate ? 'among the recorded evaluations' : 'by further searches';
    const words = rows.length ? `Feasible, within 2% of the best value, and found ${where}. ema explain ${run.id} --json prints them whole.`
      : `No distinct design within 2% of the best value was found ${where}. That does not prove that there is none.`;
    return Report.panel('Nearly as good', words, rows.length > 0 && table('Nearly as good', [numeric('Value'), 'Differs most in'], rows));
  }

  function effects(cards) {
    const { slices } = why;
    const option = (look, _, width) => {
      const x = scale([0, ...slices.map(each => each.effect)]);
      const data = slices.map(each => x.to(each.effect));
      return {
        xAxis: axis(look, 'Change of the value', x), yAxis: Report.rows(look, slices.map(each => each.name), width),
        tooltip: { formatter: ({ dataIndex }) => tip(slices[dataIndex].name, [number(slices[dataIndex].effect)]) },
        series: [{ type: 'bar', barMaxWidth: 14, color: colour(look, 0), data }],
      };
    };
    figure(cards, {
      title: estimated('Which variables matter'), option, height: Report.heightOf(slices.length),
      description: 'The most by which the value changes when one variable alone moves by a twentieth of its range, or by one step.'
        + (run.best.constraintCount ? ' Constraints may forbid that move.' : ''),
      table: () => table('Effects', ['Variable', numeric('Change')], slices.map(each => [each.name, number(each.effect)])),
    }).element.classList.add('wide');
  }

  function slice(cards, { name, best, values, objective, isWithinLimits, isOnLogScale, labels }) {
    const option = (look, { logY }) => {
      const [x, y] = [labels ? { to: value => values.indexOf(value) } : scale(values, isOnLogScale), scale(objective, logY)];
      const at = (value, i) => [x.to(value), objective[i] == null ? null : y.to(objective[i]), i];
      const line = (color, type, data) =>
        ({ type: 'line', color, lineStyle: { type }, symbol: 'circle', symbolSize: 4, clip: false, data });
      const describe = ({ value: [, , i] }) => tip(`${name} = ${labels?.[i] ?? number(values[i])}`,
        [`Value ${number(objective[i], 8)}`, ...isWithinLimits[i] ? [] : ['Breaks a constraint']]);
      return {
        xAxis: axis(look, '', labels ?? x), yAxis: axis(look, '', y), tooltip: { formatter: describe },
        series: [
          line(look.muted, labels ? [0, 99] : 'dashed', values.map(at)),
          line(colour(look, 0), labels ? [0, 99] : 'solid',
            values.map((value, i) => (isWithinLimits[i] ? at(value, i) : [x.to(value), null]))),
          { type: 'scatter', symbol: 'diamond', symbolSize: 14, z: 3, color: colour(look, 1), clip: false,
            data: [at(best, values.indexOf(best))] },
        ],
      };
    };
    figure(cards, {
      title: estimated(name), option, height: 190, toggles: [{ key: 'logY', label: 'Log y', on: Charts.wantsLog(objective) }],
      description: `The diamond is the answer${isWithinLimits.includes(false) ? '; grey breaks a constraint' : ''}.`,
    });
  }

  Report.why = () => {
    if (!run.best || run.front) return;
    const cards = Report.section('Why this answer');
    const source = why?.isEstimate
      ? 'Prices, effects and slices are estimates, from a model of the recorded evaluations. They cost no call.'
      : why ? "Measured by evaluating the problem's formulas around the answer." : run.whyNot;
    cards.before(el('p', { class: 'muted' }, source));
    if (!why) return;
    cards.append(limits(), alternatives());
    if (!why.slices.length) return;
    effects(cards);
    const small = el('div', { class: 'cards thirds' });
    cards.after(el('h3', { class: 'between' }, 'Slices: the value as one variable moves and the others stay'), small);
    why.slices.forEach(each => slice(small, each));
  };
})();
