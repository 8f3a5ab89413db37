
// Draws any experiment of summary.json with ECharts. Nothing here knows what was measured.
const Charts = (() => {
  'use strict';

  // Okabe and Ito's colours, which stay apart under colour blindness.
  const COLOURS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#999999'];
  const INK = '#1f2933';
  const SOFT = '#5b6773';
  const FONT = '12px sans-serif';
  const DASHES = 'path://M0 0h4v1h-4zM6 0h4v1h-4zM12 0h4v1h-4z';
  const SHAPES = ['circle', 'triangle', 'rect', 'diamond', 'pin', 'arrow'];
  const BAR = 15;
  const BAND_GAP = 13;
  const TOP = 34;
  const BOTTOM = 46;

  const number = value =>
    String(Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3)));
  const spread = y =>
    y.count === 1 ? number(y.median) : `${number(y.median)} (${number(y.min)}-${number(y.max)})`;
  const xValues = experiment =>
    [...new Set(experiment.series.flatMap(series => series.points.map(point => point.x)))];
  const points = experiment => experiment.series.flatMap(series => series.points);
  const isNumeric = experiment => experiment.style === 'CURVES' || experiment.style === 'SCATTER';
  const shape = (labels, label) => SHAPES[Math.max(0, labels.indexOf(label)) % SHAPES.length];
  const seriesAt = (experiment, x) =>
    experiment.series.filter(series => series.points.some(point => point.x === x));
  const labelWidth = experiment =>
    Math.max(0, ...xValues(experiment).map(x => echarts.format.getTextRect(x, FONT).width));

  const segment = (x1, y1, x2, y2, stroke) =>
    ({type: 'line', shape: {x1, y1, x2, y2}, style: {stroke, lineWidth: 1}});

  const tooltip = (experiment, series) => ({
    // An element, because ECharts would parse a string as HTML.
    formatter(item) {
      const {x, y, at} = series.points[item.dataIndex];
      const place = experiment.style === 'SCATTER' ? `${x}, ${experiment.xAxis} ${spread(at)}` : x;
      const tip = document.createElement('span');
      tip.textContent = `${series.name}, ${place}: ${spread(y)} ${experiment.unit}, n = ${y.count}`;
      return tip;
    },
  });

  // A custom series whose items are [x index, median, min, max].
  function marks(experiment, series, encode, renderItem) {
    const xs = xValues(experiment);
    return {
      type: 'custom',
      name: series.name,
      encode,
      z: 3,
      data: series.points.map(({x, y}) => [xs.indexOf(x), y.median, y.min, y.max]),
      renderItem: (item, api) => ({
        type: 'group',
        children: renderItem(series.points[item.dataIndex], api),
      }),
      tooltip: tooltip(experiment, series),
    };
  }

  function bars(experiment, series) {
    return [marks(experiment, series, {y: 0, x: [1, 2, 3]}, ({x, y}, api) => {
      const neighbours = seriesAt(experiment, x);
      const at = value => api.coord([value, api.value(0)]);
      const middle = at(0)[1] + (neighbours.indexOf(series) - (neighbours.length - 1) / 2) * BAR;
      const [zero, median, min, max] = [0, y.median, y.min, y.max].map(value => at(value)[0]);
      const whisker = y.count === 1 ? [] : [
        segment(min, middle, max, middle, INK),
        segment(min, middle - 3, min, middle + 3, INK),
        segment(max, middle - 3, max, middle + 3, INK),
      ];
      return [
        {
          type: 'rect',
          shape: {x: zero, y: middle - BAR / 2 + 1, width: median - zero, height: BAR - 2},
          style: {fill: api.visual('color')},
        },
        ...whisker,
        {
          type: 'text',
          style: {x: max + 5, y: middle, text: number(y.median), verticalAlign: 'middle', fill: INK, font: FONT},
        },
      ];
    })];
  }

  function line(experiment, series) {
    const medians = xValues(experiment)
      .map(x => series.points.find(point => point.x === x)?.y.median ?? null);
    const whiskers = marks(experiment, series, {x: 0, y: [1, 2, 3]}, ({y}, api) => {
      const [[x, median], [, min], [, max]] =
        [y.median, y.min, y.max].map(value => api.coord([api.value(0), value]));
      const colour = api.visual('color');
      return [
        segment(x, min, x, max, colour),
        segment(x - 4, min, x + 4, min, colour),
        segment(x - 4, max, x + 4, max, colour),
        {type: 'circle', shape: {cx: x, cy: median, r: 3.5}, style: {fill: colour}},
      ];
    });
    return [{type: 'line', name: series.name, data: medians, symbol: 'none', connectNulls: true}, whiskers];
  }

  // Points on two numeric axes, with whiskers along both.
  function placed(experiment, series, labels) {
    const medians = series.points.map(({at, y}) => [at.median, y.median]);
    const repeated = series.points.filter(({at, y}) => at.count > 1 || y.count > 1);
    const whiskers = {
      type: 'custom',
      name: series.name,
      silent: true,
      encode: {x: [0, 1], y: [2, 3]},
      data: repeated.map(({at, y}) => [at.min, at.max, y.min, y.max]),
      renderItem(item, api) {
        const {at, y} = repeated[item.dataIndex];
        const [[x, middle], [left, low], [right, high]] =
          ['median', 'min', 'max'].map(part => api.coord([at[part], y[part]]));
        const lines = [
          ...(low === high ? [] : [[x, low, x, high], [x - 4, low, x + 4, low], [x - 4, high, x + 4, high]]),
          ...(left === right ? [] : [
            [left, middle, right, middle],
            [left, middle - 4, left, middle + 4],
            [right, middle - 4, right, middle + 4],
          ]),
        ];
        return {type: 'group', children: lines.map(ends => segment(...ends, api.visual('color')))};
      },
    };
    const dots = {
      type: 'scatter',
      name: series.name,
      z: 3,
      symbolSize: experiment.style === 'SCATTER' && points(experiment).length < 30 ? 11 : 7,
      data: medians.map((value, index) => ({value, symbol: shape(labels, series.points[index].x)})),
      tooltip: tooltip(experiment, series),
    };
    const curve = {type: 'line', name: series.name, symbol: 'none', data: [...medians].sort((a, b) => a[0] - b[0])};
    return [...(experiment.style === 'CURVES' ? [curve] : []), dots, whiskers];
  }

  // A logarithmic axis spans whole decades.
  function scale(logarithmic, spreads) {
    if (!logarithmic || spreads.length === 0) {
      return {type: 'value'};
    }
    const low = Math.floor(Math.log10(Math.min(...spreads.map(each => each.min))));
    const high = Math.ceil(Math.log10(Math.max(...spreads.map(each => each.max))));
    return {type: 'log', min: Number(`1e${low}`), max: Number(`1e${Math.max(high, low + 1)}`)};
  }

  const referenceName = (experiment, reference) =>
    `${reference.name}: ${number(reference.value)} ${experiment.unit}`;

  // The hidden point stretches the axis to the line, and gives the line a legend entry.
  function reference(experiment, level, horizontal) {
    const style = {color: SOFT, type: 'dashed', width: 1};
    return {
      type: 'line',
      name: referenceName(experiment, level),
      data: [horizontal ? [level.value, 0] : [isNumeric(experiment) ? points(experiment)[0]?.at.median : 0, level.value]],
      symbol: 'none',
      color: SOFT,
      markLine: {
        silent: true,
        symbol: 'none',
        precision: 10,
        label: {show: false},
        lineStyle: style,
        data: [horizontal ? {xAxis: level.value} : {yAxis: level.value}],
      },
    };
  }

  function option(experiment, {colours, shapes}, width) {
    const horizontal = experiment.style === 'BARS';
    const labels = Math.min(labelWidth(experiment), width * 0.45);
    const nameTextStyle = {color: SOFT};
    const values = {
      ...scale(experiment.logY, [
        ...points(experiment).map(point => point.y),
        ...experiment.references.map(({value}) => ({min: value, max: value})),
      ]),
      name: `${experiment.quantity} (${experiment.unit})`,
      nameLocation: 'middle',
      nameGap: horizontal ? 28 : 48,
      nameTextStyle,
      axisLabel: {formatter: number, hideOverlap: true},
    };
    const categories = {
      type: 'category',
      data: xValues(experiment),
      name: experiment.xAxis,
      nameLocation: 'middle',
      nameGap: horizontal ? labels + 24 : 28,
      nameTextStyle,
      inverse: horizontal,
      axisTick: {show: false},
      axisLabel: horizontal
        ? {interval: 0, color: INK, width: labels + 2, overflow: 'truncate'}
        : {color: INK},
    };
    const positions = () => ({
      ...values,
      min: null,
      max: null,
      ...scale(experiment.logX, points(experiment).map(point => point.at)),
      name: experiment.xAxis,
      nameGap: 28,
    });
    const scatter = experiment.style === 'SCATTER';
    const named = scatter || experiment.series.length > 1 ? experiment.series : [];
    // An empty series for each label puts its shape in the legend.
    const keys = scatter ? xValues(experiment) : [];
    return {
      animation: false,
      tooltip: {confine: true},
      legend: {
        type: scatter ? 'plain' : 'scroll',
        left: 0,
        selectedMode: false,
        itemWidth: scatter ? 10 : 16,
        itemHeight: 10,
        data: [
          ...named.map(series => ({name: series.name, icon: 'rect'})),
          ...keys.map(name => ({name, icon: shape(shapes, name)})),
          ...experiment.references.map(level => ({name: referenceName(experiment, level), icon: DASHES})),
        ],
      },
      grid: {top: keys.length > 3 ? TOP + 18 : TOP, bottom: BOTTOM, left: horizontal ? labels + 42 : 66, right: 52},
      xAxis: horizontal ? values : isNumeric(experiment) ? positions() : categories,
      yAxis: horizontal ? categories : values,
      series: [
        ...experiment.series.flatMap(series => {
          const color = COLOURS[colours.indexOf(series.name) % COLOURS.length];
          const parts = isNumeric(experiment)
            ? placed(experiment, series, scatter ? shapes : [])
            : (horizontal ? bars : line)(experiment, series);
          return parts.map(part => ({...part, color}));
        }),
        ...keys.map(name => ({type: 'scatter', name, color: SOFT, data: []})),
        ...experiment.references.map(level => reference(experiment, level, horizontal)),
      ],
    };
  }

  function height(experiment) {
    if (experiment.style !== 'BARS') {
      return 320;
    }
    const xs = xValues(experiment);
    const deepest = Math.max(1, ...xs.map(x => seriesAt(experiment, x).length));
    return TOP + BOTTOM + Math.max(70, xs.length * (deepest * BAR + BAND_GAP));
  }

  // A series takes the colour of its name's place in `palette.colours`, and a scatter's point
  // the shape of its label's place in `palette.shapes`.
  function draw(element, experiment, palette) {
    element.style.height = `${height(experiment)}px`;
    const chart = echarts.init(element, null, {renderer: 'svg'});
    chart.setOption(option(experiment, palette, element.clientWidth));
    window.addEventListener('resize', () => {
      chart.resize();
      chart.setOption(option(experiment, palette, element.clientWidth));
    });
  }

  return {draw, number, spread, xValues, needsWidth: experiment => labelWidth(experiment) > 220};
})();
