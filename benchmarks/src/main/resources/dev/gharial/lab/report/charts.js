
// Draws any experiment of summary.json with ECharts. Nothing here knows what was measured.
const Charts = (() => {
  'use strict';

  // The colours are --series-0 and so on, in report.css.
  const COLOURS = 10;
  // Outlines in a box of 10 by 10, for both the points and the legend.
  const SHAPES = [
    'M0 5A5 5 0 0 1 10 5A5 5 0 0 1 0 5Z',
    'M5 0L10 10L0 10Z',
    'M0 0L10 0L10 10L0 10Z',
    'M5 0L10 5L5 10L0 5Z',
    'M0 0L10 0L5 10Z',
    'M3 0L7 0L7 3L10 3L10 7L7 7L7 10L3 10L3 7L0 7L0 3L3 3Z',
  ];
  const FONT = '12px sans-serif';
  const BAR = 15;
  const BAND_GAP = 11;
  const BOTTOM = 38;
  const NARROW = 480;

  const theme = name => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  const number = value =>
    String(Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3)));
  const amount = (value, unit) =>
    number(value) + (unit === 'x' ? '\u00d7' : unit === '%' ? unit : ` ${unit}`);
  const spread = y =>
    y.count === 1 ? number(y.median) : `${number(y.median)} (${number(y.min)}\u2013${number(y.max)})`;
  const points = experiment => experiment.series.flatMap(series => series.points);
  const xValues = experiment => [...new Set(points(experiment).map(point => point.x))];
  const isNumeric = experiment => experiment.style === 'CURVES' || experiment.style === 'SCATTER';
  const isHorizontal = experiment => experiment.style === 'BARS' || experiment.style === 'STACKS';
  const isRepeated = ({y, at}) => y.count > 1 || at?.count > 1;
  const shape = (labels, label) => SHAPES[Math.max(0, labels.indexOf(label)) % SHAPES.length];
  const colour = (names, name) => `series-${names.indexOf(name) % COLOURS}`;
  const seriesAt = (experiment, x) =>
    experiment.series.filter(series => series.points.some(point => point.x === x));
  const deepest = experiment => experiment.style === 'STACKS'
    ? 2
    : Math.max(1, ...xValues(experiment).map(x => seriesAt(experiment, x).length));
  const widest = texts => Math.max(0, ...texts.map(text => echarts.format.getTextRect(text, FONT).width));
  const sum = (series, x) => series.flatMap(each => each.points)
    .reduce((total, point) => total + (point.x === x ? point.y.median : 0), 0);
  // The bars of ratios grow from 1, so that a difference of a few percent can be seen.
  const base = experiment =>
    experiment.style === 'BARS' && experiment.intervals && experiment.references.some(({value}) => value === 1) ? 1 : 0;

  // What the whiskers mean, or nothing if the chart has none.
  function caption(experiment) {
    if (experiment.style === 'STACKS') {
      return '';
    }
    if (!points(experiment).some(isRepeated)) {
      return experiment.intervals ? 'Measured once, so there are no intervals.' : '';
    }
    return experiment.intervals ? 'Whiskers are 95% intervals.' : 'Medians; whiskers are ranges.';
  }

  // The least and the greatest figure that an axis must hold. An interval from few processes can be
  // huge, so it may run off the chart, where it ends in an arrow.
  function extent(experiment, spreads, levels) {
    const all = part => [...spreads.map(each => each[part]), ...levels];
    const [low, high] = [Math.min(...all('min')), Math.max(...all('max'))];
    const room = isNumeric(experiment) ? 1.2 : 1.5;
    return experiment.intervals
      ? [Math.max(low, Math.min(...all('median')) / room), Math.min(high, Math.max(...all('median')) * room)]
      : [low, high];
  }

  // Round ends for an axis. A linear one starts at zero, unless it lies around 1.
  function scale([low, high], logarithmic, origin) {
    if (!(high > 0)) {
      return {type: 'value'};
    }
    const steps = value => [1, 2, 5, 10].map(step => Number(`${step}e${Math.floor(Math.log10(value))}`));
    const above = value => steps(value).find(step => step >= value);
    if (logarithmic && high / low < 30) {
      // Powers of ten would leave so short an axis almost bare.
      const [min, max] = [Math.floor(Math.log2(low / 1.05)), Math.ceil(Math.log2(high * 1.05))].map(power => 2 ** power);
      return {type: 'log', logBase: 2, min, max};
    }
    if (logarithmic) {
      return {type: 'log', min: steps(low / 1.05).findLast(step => step <= low / 1.05), max: above(high * 1.05)};
    }
    const [from, to] = origin === 1 ? [Math.min(low, 0.95), Math.max(high, 1.05)] : [Math.min(low, 0), high];
    const interval = above((to - from) / 8);
    const [min, max] = [Math.floor(from / interval), Math.ceil(to / interval)].map(count => count * interval);
    return {type: 'value', min, max, interval};
  }

  const text = (x, y, words, style) =>
    ({type: 'text', style: {x, y, text: words, verticalAlign: 'middle', fill: theme('ink'), font: FONT, ...style}});

  // A whisker between two places that differ along one axis: 0 is the horizontal one.
  function whisker(from, to, axis, grid, style, cap = 3) {
    const [least, most] = axis === 0 ? [grid.x, grid.x + grid.width] : [grid.y, grid.y + grid.height];
    const inside = end => Math.min(most, Math.max(least, end[axis]));
    const place = (along, aside) => axis === 0 ? [along, from[1] + aside] : [from[0] + aside, along];
    const head = end => {
      const tip = inside(end);
      const back = Math.abs(tip - end[axis]) < 0.5 ? tip : tip + 4 * Math.sign(tip - end[axis]);
      return [place(back, -cap), place(tip, 0), place(back, cap)];
    };
    return from[axis] === to[axis] ? [] : [[place(inside(from), 0), place(inside(to), 0)], head(from), head(to)]
      .map(corners => ({type: 'polyline', shape: {points: corners}, style: {fill: null, lineWidth: 1, ...style}}));
  }

  const tooltip = (experiment, series) => ({
    // An element, because ECharts would parse a string as HTML.
    formatter(item) {
      const point = series.points[item.dataIndex];
      const {x, y, at} = point;
      const place = experiment.style === 'SCATTER' ? `${x}, ${experiment.xAxis} ${spread(at)}` : x;
      const kind = experiment.intervals ? '95% interval' : 'median and range';
      const tip = document.createElement('div');
      tip.className = 'tip';
      tip.textContent = `${series.name}, ${place}: ${spread(y)} ${experiment.unit}, `
        + `${isRepeated(point) ? `${kind}, ` : ''}n = ${y.count}`;
      return tip;
    },
  });

  // A series whose points are drawn by `render(point, coord, grid, colour)`. `coord` takes a
  // point's place and a figure, whichever way the chart lies.
  function marks(experiment, series, render) {
    const xs = xValues(experiment);
    const ordered = pair => isHorizontal(experiment) ? pair.reverse() : pair;
    const place = point => point.at?.median ?? xs.indexOf(point.x);
    return {
      type: 'custom',
      z: 3,
      data: series.points.map(point => ordered([place(point), point.y.median])),
      renderItem(item, api) {
        const point = series.points[item.dataIndex];
        const coord = (figure, at = place(point)) => api.coord(ordered([at, figure]));
        return {type: 'group', children: render(point, coord, item.coordSys, api.visual('color'))};
      },
      tooltip: tooltip(experiment, series),
    };
  }

  const box = (left, right, middle, height, fill) =>
    ({type: 'rect', shape: {x: left, y: middle - height / 2, width: right - left, height}, style: {fill}});

  const bars = (experiment, series, {figure}) => [marks(experiment, series, ({x, y}, coord, grid, fill) => {
    const neighbours = seriesAt(experiment, x);
    const band = grid.height / xValues(experiment).length;
    const pitch = Math.min(22, (band - Math.min(BAND_GAP, band / 7)) / neighbours.length);
    const middle = coord(0)[1] + (neighbours.indexOf(series) - (neighbours.length - 1) / 2) * pitch;
    const [start, end, min, max] = [base(experiment), y.median, y.min, y.max].map(value => coord(value)[0]);
    return [
      box(start, Math.abs(end - start) < 1 ? start + 1 : end, middle, pitch * 0.86, fill),
      ...whisker([min, middle], [max, middle], 0, grid, {stroke: theme('ink')}, Math.min(3, pitch / 3)),
      ...(pitch < 11 ? [] : [text(grid.x + grid.width + 10, middle, figure(y))]),
    ];
  })];

  const stacks = (experiment, series) => [marks(experiment, series, ({x, y}, coord, grid, fill) => {
    const present = seriesAt(experiment, x);
    const before = sum(present.slice(0, present.indexOf(series)), x);
    const [[left, middle], [right]] = [coord(before), coord(before + y.median)];
    const height = Math.min(44, 0.7 * grid.height / xValues(experiment).length);
    const label = number(y.median);
    const ink = echarts.color.lum(fill, 0) > 0.5 ? '#111' : '#fff';
    return [
      box(left, Math.max(left, right - 1), middle, height, fill),
      ...(widest([label]) + 6 < right - left ? [text((left + right) / 2, middle, label, {align: 'center', fill: ink})] : []),
      ...(series === present.at(-1) ? [text(right + 6, middle, number(before + y.median))] : []),
    ];
  })];

  // Lines, curves and scatters: points with whiskers along each axis that has a spread.
  function dots(experiment, series, {shapes}) {
    const scatter = experiment.style === 'SCATTER';
    const size = scatter && points(experiment).length < 40 ? 11 : 7;
    const drawn = marks(experiment, series, ({x, y, at}, coord, grid, fill) => {
      const [left, top] = coord(y.median).map(centre => centre - size / 2);
      const style = {stroke: fill, opacity: scatter ? 0.6 : 1};
      return [
        ...whisker(coord(y.min), coord(y.max), 1, grid, style),
        ...(at ? whisker(coord(y.median, at.min), coord(y.median, at.max), 0, grid, style) : []),
        {
          type: 'path',
          x: left,
          y: top,
          z2: 1,
          shape: {pathData: shape(scatter ? shapes : [], x), x: 0, y: 0, width: size, height: size},
          style: {fill, stroke: theme('card'), lineWidth: size > 7 ? 1 : 0},
        },
      ];
    });
    const joined = {type: 'line', symbol: 'none', silent: true, data: [...drawn.data].sort((a, b) => a[0] - b[0])};
    return scatter ? [drawn] : [joined, drawn];
  }

  const references = experiment => ({
    type: 'line',
    data: [],
    markLine: {
      silent: true,
      symbol: 'none',
      precision: 10,
      label: {show: false},
      lineStyle: {color: theme('soft'), type: 'dashed', width: 1},
      data: experiment.references.map(({value}) => isHorizontal(experiment) ? {xAxis: value} : {yAxis: value}),
    },
  });

  function option(experiment, {colours, shapes}, width, focus) {
    const horizontal = isHorizontal(experiment);
    const stacked = experiment.style === 'STACKS';
    const xs = xValues(experiment);
    const labels = Math.min(widest(xs), width * 0.42);
    const figure = width < NARROW ? y => number(y.median) : spread;
    const ys = stacked
      ? xs.map(x => sum(experiment.series, x)).map(total => ({median: total, min: total, max: total}))
      : points(experiment).map(point => point.y);
    const axis = (name, below) => ({
      name,
      nameLocation: below ? 'middle' : horizontal ? 'start' : 'end',
      nameGap: below ? 24 : horizontal ? 6 : 12,
      nameTextStyle: {
        color: theme('soft'),
        ...(below ? {} : {align: 'left', padding: [0, 0, 0, horizontal ? -labels - 10 : -44]}),
      },
      axisTick: {show: false},
      axisLine: {show: !horizontal && below, onZero: false, lineStyle: {color: theme('rule')}},
      splitLine: {lineStyle: {color: theme('rule')}},
      axisLabel: {formatter: number, hideOverlap: true, color: theme('soft')},
    });
    const values = {
      ...axis(`${experiment.quantity} (${experiment.unit})`, horizontal),
      ...scale(extent(experiment, ys, experiment.references.map(({value}) => value)),
        experiment.logY && !horizontal, base(experiment)),
    };
    const places = {
      ...axis(experiment.xAxis, !horizontal),
      ...(isNumeric(experiment)
        ? scale(extent(experiment, points(experiment).map(point => point.at), []), experiment.logX, 0)
        : {
          type: 'category',
          data: xs,
          inverse: horizontal,
          axisLabel: {color: theme('ink'), ...(horizontal ? {interval: 0, width: labels + 2, overflow: 'truncate'} : {})},
        }),
    };
    const render = stacked ? stacks : horizontal ? bars : dots;
    return {
      animation: false,
      tooltip: {confine: true, backgroundColor: theme('card'), textStyle: {color: theme('ink'), fontSize: 12}},
      grid: {
        top: horizontal ? 20 : 28,
        bottom: BOTTOM,
        left: horizontal ? labels + 10 : 44,
        right: horizontal ? Math.min(widest(ys.map(stacked ? y => number(y.median) : figure)), width * 0.3) + 12 : 18,
      },
      xAxis: horizontal ? values : places,
      yAxis: horizontal ? places : values,
      series: [
        ...experiment.series.flatMap(series => {
          const color = theme(focus == null || focus === series.name ? colour(colours, series.name) : 'rule');
          return render(experiment, series, {shapes, figure})
            .map(part => ({...part, color, z: focus === series.name ? 4 : 3}));
        }),
        references(experiment),
      ],
    };
  }

  // The names that choose colours and shapes by their places. A name keeps its place among the
  // `related` charts, as long as there are enough colours or shapes for all of them.
  function palette(experiment, related) {
    const shared = (charts, names, most) => {
      const all = [...new Set(charts.flatMap(names))];
      return charts.includes(experiment) && all.length <= most ? all : names(experiment);
    };
    return {
      colours: shared(related.filter(chart => chart.series.length > 1), chart => chart.series.map(({name}) => name), COLOURS),
      shapes: shared(related.filter(chart => chart.style === 'SCATTER'), xValues, SHAPES.length),
    };
  }

  // What the legend explains: the series' colours, a scatter's shapes, and the dashed lines.
  function keys(experiment, {colours, shapes}) {
    const scatter = experiment.style === 'SCATTER';
    const named = scatter || experiment.style === 'STACKS' || experiment.series.length > 1;
    return [
      ...(named ? experiment.series : []).map(({name}) => ({name, colour: colour(colours, name), series: true})),
      ...(scatter ? xValues(experiment) : []).map(name => ({name, colour: 'soft', shape: shape(shapes, name)})),
      ...experiment.references.map(({name, value}) =>
        ({name: `${name}: ${amount(value, experiment.unit)}`, colour: 'soft', dashed: true})),
    ];
  }

  // The height that a chart has where there is room.
  const height = experiment => isHorizontal(experiment)
    ? 20 + BOTTOM + Math.max(50, xValues(experiment).length * (deepest(experiment) * BAR + BAND_GAP))
    : 300;

  // Fills the element, which must be laid out, and follows its size and the colour scheme.
  // The function returned fades all but the series it is given.
  function draw(element, experiment, names) {
    const chart = echarts.init(element, null, {renderer: 'svg'});
    const paint = focus => chart.setOption(option(experiment, names, element.clientWidth, focus), true);
    paint();
    new ResizeObserver(() => {
      const {clientWidth: width, clientHeight: tall} = element;
      if (width > 0 && (width !== chart.getWidth() || tall !== chart.getHeight())) {
        chart.resize();
        paint();
      }
    }).observe(element);
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => paint());
    return paint;
  }

  const needsWidth = experiment => widest(xValues(experiment)) > 200;

  return {amount, caption, draw, height, keys, needsWidth, number, palette, spread, theme, xValues};
})();
