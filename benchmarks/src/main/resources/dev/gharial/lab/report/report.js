
// Builds the page from the embedded summary. Strings enter the document only as text nodes.
(() => {
  'use strict';

  const summary = JSON.parse(document.getElementById('summary').textContent);
  const charts = [];

  function element(tag, className, ...children) {
    const node = document.createElement(tag);
    if (className) {
      node.className = className;
    }
    node.append(...children);
    return node;
  }

  const paragraph = (text, className) => element('p', className, text);
  const command = text => element('p', 'command', 'Reproduce: ', element('code', '', text));
  const words = constant => constant.toLowerCase().replace('_', ' ');
  const amount = (value, unit) =>
    Charts.number(value) + (unit === 'x' ? '\u00d7' : unit === '%' ? unit : ` ${unit}`);

  function table(className, columns, rows) {
    const row = (tag, cells) => element('tr', '', ...cells.map(cell => element(tag, '', cell)));
    return element('div', 'scroll', element('table', className,
      element('thead', '', ...(columns.length ? [row('th', columns)] : [])),
      element('tbody', '', ...rows.map(cells => row('td', cells)))));
  }

  function targets() {
    const met = summary.targets.filter(target => target.verdict === 'MET').length;
    return [
      paragraph(`${met} of ${summary.targets.length} met.`),
      table('targets', ['target', 'figure', 'bound', 'result', 'from'], summary.targets.map(target => [
        target.name,
        target.figure == null ? '-' : amount(target.figure, target.unit),
        `${words(target.relation)} ${amount(target.bound, target.unit)}`,
        element('span', `verdict ${target.verdict}`, words(target.verdict)),
        target.detail,
      ])),
    ];
  }

  function figure(experiment, section) {
    const canvas = element('div', 'chart');
    canvas.setAttribute('role', 'img');
    canvas.setAttribute('aria-label', experiment.title);
    // A name keeps its colour throughout a section.
    const colours = experiment.series.length === 1
      ? [experiment.series[0].name]
      : [...new Set(section.experiments
        .filter(other => other.series.length > 1)
        .flatMap(other => other.series.map(series => series.name)))];
    const shapes = [...new Set(section.experiments
      .filter(other => other.style === 'SCATTER')
      .flatMap(Charts.xValues))];
    charts.push(() => Charts.draw(canvas, experiment, {colours, shapes}));

    const wide = section.experiments.length === 1 || Charts.needsWidth(experiment);
    return element('figure', wide ? 'wide' : '',
      element('h3', '', experiment.title),
      canvas,
      command(experiment.command),
      element('details', '', element('summary', '', 'Figures'), figures(experiment)));
  }

  function figures(experiment) {
    if (experiment.style === 'SCATTER') {
      return table('figures',
        ['series', 'point', experiment.xAxis, `${experiment.quantity} (${experiment.unit})`],
        experiment.series.flatMap(series => series.points.map(({x, y, at}) =>
          [series.name, x, Charts.spread(at), `${Charts.spread(y)}, n = ${y.count}`])));
    }
    const columns = experiment.series.map(series => `${series.name} (${experiment.unit})`);
    const rows = Charts.xValues(experiment).map(x => [x, ...experiment.series.map(series => {
      const point = series.points.find(candidate => candidate.x === x);
      return point ? `${Charts.spread(point.y)}, n = ${point.y.count}` : '-';
    })]);
    return table('figures', [experiment.xAxis, ...columns], rows);
  }

  const body = section => [
    ...section.notes.map(note => paragraph(note)),
    command(section.command),
    element('div', 'charts', ...section.experiments.map(experiment => figure(experiment, section))),
    ...section.tables.flatMap(digest =>
      [element('h3', '', digest.title), table('figures', digest.columns, digest.rows)]),
  ];

  function commit(digits) {
    const {commit: hash, dirty} = summary.environment;
    return hash == null ? 'unknown' : hash.slice(0, digits) + (dirty ? '-dirty' : '');
  }

  function environment() {
    const machine = summary.environment;
    const memory = Charts.number(machine.memoryBytes / 2 ** 30);
    return [table('', [], [
      ['Machine', `${machine.processor}, ${machine.cores} cores, ${memory} GiB`],
      ['System', machine.operatingSystem],
      ['JDK', machine.jdk],
      ['JVM flags', element('code', '', machine.jvmFlags.join(' '))],
      ['Runtime defaults', element('code', '', machine.runtimeFlags.join(' '))],
      ['Commit', element('code', '', commit())],
    ])];
  }

  function failures() {
    return element('div', 'failures',
      element('h3', '', 'This run failed, so its figures are incomplete'),
      ...summary.failures.map(failure => paragraph(failure)));
  }

  const findings = () =>
    [element('ul', 'findings', ...summary.findings.map(finding => element('li', '', finding)))];

  const download = () => Object.assign(element('a', '', 'Download the figures as CSV'), {
    download: 'results.csv',
    href: `data:text/csv;charset=utf-8,${encodeURIComponent(summary.csv)}`,
  });

  const parts = [
    ...(summary.findings.length ? [['Findings', findings()]] : []),
    ...(summary.targets.length ? [['Targets', targets()]] : []),
    ...summary.sections.map(section => [section.title, body(section)]),
    ['Environment', environment()],
  ];
  const minutes = Math.floor(summary.elapsedSeconds / 60);

  document.getElementById('report').append(
    paragraph([
      `${summary.preset} preset`,
      summary.startedAt,
      `${minutes} min ${summary.elapsedSeconds % 60} s`,
      `${summary.environment.processor}, ${summary.environment.cores} cores`,
      `commit ${commit(10)}`,
    ].join(' \u00b7 '), 'soft'),
    paragraph('Figures are medians. Brackets and whiskers run from the least sample to the greatest.'),
    ...summary.notes.map(note => paragraph(note)),
    command(summary.command),
    ...(summary.failures.length ? [failures()] : []),
    element('nav', '', ...parts.map(([title], index) =>
      Object.assign(element('a', '', title), {href: `#part-${index}`})), download()),
    ...parts.map(([title, content], index) =>
      Object.assign(element('section', '', element('h2', '', title), ...content), {id: `part-${index}`})));

  // A chart needs its width, so it is drawn once the page is laid out.
  charts.forEach(draw => draw());
})();
