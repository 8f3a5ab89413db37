
// Builds the page from the embedded summary. Strings enter the document only as text nodes.
(() => {
  'use strict';

  const summary = JSON.parse(document.getElementById('summary').textContent);
  const answered = summary.answers.length > 0;
  // The charts that are not drawn yet, by their elements.
  const undrawn = new Map();

  function element(tag, className, ...children) {
    const node = document.createElement(tag);
    if (className) {
      node.className = className;
    }
    node.append(...children);
    return node;
  }

  const paragraph = (text, className) => element('p', className, text);
  const command = text => text ? element('p', 'command', 'Reproduce: ', element('code', '', text)) : '';
  const words = constant => constant.toLowerCase().replace('_', ' ');

  function table(className, columns, rows) {
    const row = (tag, cells) => element('tr', '', ...cells.map(cell => element(tag, '', cell)));
    return element('div', 'scroll', element('table', className,
      element('thead', '', ...(columns.length ? [row('th', columns)] : [])),
      element('tbody', '', ...rows.map(cells => row('td', cells)))));
  }

  // A chart needs its size, so it is drawn once it is on the page and unfolded.
  function drawVisible() {
    for (const [canvas, draw] of undrawn) {
      if (!canvas.closest('details:not([open])')) {
        undrawn.delete(canvas);
        draw();
      }
    }
  }

  function fold(title, remark, open, content) {
    const heading = element('summary', '', element('h2', '', title), element('span', 'soft', remark));
    return Object.assign(element('details', 'part', heading, ...content), {open, ontoggle: drawVisible});
  }

  // A chart with its legend and its caption.
  function picture(experiment, related) {
    const canvas = element('div', 'chart');
    canvas.setAttribute('role', 'img');
    canvas.setAttribute('aria-label', experiment.title);
    canvas.style.setProperty('--height', `${Charts.height(experiment)}px`);
    const palette = Charts.palette(experiment, related);
    let focus;
    undrawn.set(canvas, () => focus = Charts.draw(canvas, experiment, palette));
    const keys = Charts.keys(experiment, palette).map(({name, colour, shape, dashed, series}) => {
      const mark = element('i', dashed ? 'dashed' : shape ? 'shape' : '');
      mark.style.color = `var(--${colour})`;
      mark.style.clipPath = shape ? `path("${shape}")` : '';
      return Object.assign(element('li', '', mark, name),
        series ? {onmouseenter: () => focus(name), onmouseleave: () => focus()} : {});
    });
    const caption = Charts.caption(experiment);
    return element('div', `picture ${experiment.style}`, canvas,
      element('ul', 'legend', ...keys, caption ? element('li', 'caption', caption) : ''));
  }

  function figures(experiment) {
    const cell = y => `${Charts.spread(y)}, n = ${y.count}`;
    const brackets = paragraph(
      experiment.intervals ? 'Brackets hold 95% intervals.' : 'Figures are medians, with the range in brackets.', 'soft');
    if (experiment.style === 'SCATTER') {
      return [brackets, table('figures',
        ['series', 'point', experiment.xAxis, `${experiment.quantity} (${experiment.unit})`],
        experiment.series.flatMap(series => series.points.map(({x, y, at}) =>
          [series.name, x, Charts.spread(at), cell(y)])))];
    }
    const columns = experiment.series.map(series => `${series.name} (${experiment.unit})`);
    const rows = Charts.xValues(experiment).map(x => [x, ...experiment.series.map(series => {
      const point = series.points.find(candidate => candidate.x === x);
      return point ? cell(point.y) : '-';
    })]);
    return [brackets, table('figures', [experiment.xAxis, ...columns], rows)];
  }

  // A line must not end at the hyphen of an interval.
  const unbroken = sentence =>
    sentence.split(/(\([\d.]+-[\d.]+\))/).map((part, index) => index % 2 ? element('span', '', part) : part);

  const answer = ({question, sentence, chart}) => element('figure', chart ? 'drawn' : '',
    element('h2', '', question), element('p', '', ...unbroken(sentence)), chart ? picture(chart, [chart]) : '');

  const figure = (experiment, related) =>
    element('figure', related.length === 1 || Charts.needsWidth(experiment) ? 'wide' : '',
      element('h3', '', experiment.title),
      picture(experiment, related),
      command(experiment.command),
      element('details', '', element('summary', 'soft', 'Figures'), ...figures(experiment)));

  const section = ({title, findings, notes, command: line, experiments, tables}) => fold(title, '', !answered, [
    findings.length ? element('ul', 'findings', ...findings.map(finding => element('li', '', finding))) : '',
    ...notes.map(note => paragraph(note, 'note')),
    command(line),
    element('div', 'charts', ...experiments.map(experiment => figure(experiment, experiments))),
    ...tables.flatMap(digest => [element('h3', '', digest.title), table('figures', digest.columns, digest.rows)]),
  ]);

  function targets() {
    const counts = ['MET', 'MISSED', 'NOT_RESOLVED', 'NOT_MEASURED']
      .map(verdict => [summary.targets.filter(target => target.verdict === verdict).length, words(verdict)])
      .filter(([count]) => count > 0)
      .map(count => count.join(' '));
    return fold('Targets', counts.join(', '), false, [
      table('targets', ['target', 'figure', '95% interval', 'bound', 'result', 'from'], summary.targets.map(target => [
        target.name,
        target.figure == null ? '-' : Charts.amount(target.figure, target.unit),
        target.low == null ? '-' : `${Charts.number(target.low)}\u2013${Charts.number(target.high)}`,
        `${words(target.relation)} ${Charts.amount(target.bound, target.unit)}`,
        element('span', `verdict ${target.verdict}`, words(target.verdict)),
        target.detail,
      ])),
    ]);
  }

  function commit(digits) {
    const {commit: hash, dirty} = summary.environment;
    return hash == null ? 'unknown' : hash.slice(0, digits) + (dirty ? '-dirty' : '');
  }

  const machine = summary.environment;
  const processor = `${machine.processor}, ${machine.cores} cores`;
  const elapsed = `${Math.floor(summary.elapsedSeconds / 60)} min ${summary.elapsedSeconds % 60} s`;

  const environment = () => fold('Environment', processor, !answered, [table('facts', [], [
    ['Machine', `${processor}, ${Charts.number(machine.memoryBytes / 2 ** 30)} GiB`],
    ['System', machine.operatingSystem],
    ['Huge pages', machine.hugePages ?? 'unknown'],
    ['Load', summary.load == null ? 'unknown' : `other work took ${summary.load.toFixed(2)} cores`],
    ['JDK', machine.jdk],
    ['JVM flags', element('code', '', machine.jvmFlags.join(' '))],
    ['Runtime defaults', element('code', '', machine.runtimeFlags.join(' '))],
    ['Commit', element('code', '', commit())],
    ['Run', `${summary.preset} preset, started at ${summary.startedAt}, took ${elapsed}`],
  ])]);

  // Folded, each kind takes a share of one line, and unfolds to its whole text.
  const alert = (kind, lines, heading = '') => lines.length === 0 ? [] : [
    Object.assign(element('details', kind, element('summary', '', heading + lines.join('\n'))), {open: !answered}),
  ];

  const warnings = summary.notes.filter(note => note.startsWith('Warning:'));
  const omissions = summary.notes.filter(note => note.startsWith('Left out'));
  const alerts = [
    ...alert('failed', summary.failures, 'This run failed, so its figures are incomplete:\n'),
    ...alert('warned', warnings),
    ...alert('omitted', omissions),
  ];
  const charts = summary.answers.map(({chart}) => chart).filter(Boolean);
  const remarks = [
    ...summary.notes.filter(note => !warnings.includes(note) && !omissions.includes(note))
      .map(note => paragraph(note, 'note')),
    command(summary.command),
  ];

  document.querySelector('header').append(
    element('span', 'soft run',
      [`${summary.preset} preset`, summary.startedAt.slice(0, 10), elapsed, `commit ${commit(7)}`, processor].join(' \u00b7 ')),
    answered ? Object.assign(element('a', '', 'Detail \u2193'), {href: '#detail'}) : '',
    Object.assign(element('a', '', 'CSV'), {
      download: 'results.csv',
      title: 'Download every plotted figure',
      href: `data:text/csv;charset=utf-8,${encodeURIComponent(summary.csv)}`,
    }));
  document.getElementById('report').append(
    alerts.length ? element('div', 'alerts', ...alerts) : '',
    answered ? element('div', 'answers', ...summary.answers.map(answer)) : '',
    Object.assign(element('div', '',
      ...remarks,
      charts.length
        ? fold('The figures in the pictures above', '', false, charts.flatMap(chart =>
          [element('h3', '', chart.title), command(chart.command), ...figures(chart)]))
        : '',
      ...summary.sections.map(section),
      environment(),
      summary.targets.length ? targets() : ''), {id: 'detail'}));
  drawVisible();
})();
