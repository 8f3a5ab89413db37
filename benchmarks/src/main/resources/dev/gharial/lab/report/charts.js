
// Draws any experiment of summary.json with ECharts. Nothing here knows what was measured.
const Charts = (() => {
  'use strict';

  // Okabe and Ito's colours, which stay apart under colour blindness.
  const COLOURS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#999999'];
  const INK = '#1f2933';
  const SOFT = '#5b6773';
  const FONT = '12px sans-serif';
  const DASHES = 'path://M0 0h4v1h-4zM6 0h4v1h-4zM12 0h4v1h-4z';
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
  const seriesAt = (experiment, x) =>
    experiment.series.filter(series => series.points.some(point => point.x === x));
  const labelWidth = experiment =>
    Math.max(0, ...xValues(experiment).map(x => echarts.format.getTextRect(x, FONT).width));

  const segment = (x1, y1, x2, y2, stroke) =>
    ({type: 'line', shape: {x1, y1, x2, y2}, style: {stroke, lineWidth: 1}});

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
      tooltip: {
        // An element, because ECharts would parse a string as HTML.
        formatter(item) {
          const {x, y} = series.points[item.dataIndex];
          const tip = document.createElement('span');
          tip.textContent = `${series.name}, ${x}: ${spread(y)} ${experiment.unit}, n = ${y.count}`;
          return tip;
        },
      },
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

  const referenceName = (experiment, reference) =>
    `${reference.name}: ${number(reference.value)} ${experiment.unit}`;

  // The hidden point stretches the axis to the line, and gives the line a legend entry.
  function reference(experiment, level, horizontal) {
    const style = {color: SOFT, type: 'dashed', width: 1};
    return {
      type: 'line',
      name: referenceName(experiment, level),
      data: [horizontal ? [level.value, 0] : [0, level.value]],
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

  function option(experiment, colours, width) {
    const horizontal = experiment.style === 'BARS';
    const labels = Math.min(labelWidth(experiment), width * 0.45);
    const nameTextStyle = {color: SOFT};
    const values = {
      type: 'value',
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
    const named = experiment.series.length > 1 ? experiment.series : [];
    return {
      animation: false,
      tooltip: {confine: true},
      legend: {
        type: 'scroll',
        left: 0,
        selectedMode: false,
        itemWidth: 16,
        itemHeight: 10,
        data: [
          ...named.map(series => ({name: series.name, icon: 'rect'})),
          ...experiment.references.map(level => ({name: referenceName(experiment, level), icon: DASHES})),
        ],
      },
      grid: {top: TOP, bottom: BOTTOM, left: horizontal ? labels + 42 : 66, right: 52},
      xAxis: horizontal ? values : categories,
      yAxis: horizontal ? categories : values,
      series: [
        ...experiment.series.flatMap(series => {
          const color = COLOURS[colours.indexOf(series.name) % COLOURS.length];
          return (horizontal ? bars : line)(experiment, series).map(part => ({...part, color}));
        }),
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

  // A series takes the colour of its name's place in `colours`.
  function draw(element, experiment, colours) {
    element.style.height = `${height(experiment)}px`;
    const chart = echarts.init(element, null, {renderer: 'svg'});
    chart.setOption(option(experiment, colours, element.clientWidth));
    window.addEventListener('resize', () => {
      chart.resize();
      chart.setOption(option(experiment, colours, element.clientWidth));
    });
  }

  return {draw, number, spread, xValues, needsWidth: experiment => labelWidth(experiment) > 220};
})();
