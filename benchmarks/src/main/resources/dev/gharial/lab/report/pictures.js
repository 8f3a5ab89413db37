// Turns each embedded chart into a standalone SVG file, with a title and a legend, and leaves the
// file's text, URL-encoded, in a <pre> that has the chart's name. Strings enter only as text nodes.
(() => {
  'use strict';

  const WIDTH = 760;
  const MARGIN = 16;
  const TITLE = 42;
  const LINE = 20;
  const NOT_XML = /[^\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

  // Text is measured by rule, so that the files do not depend on the fonts of this machine. The rule
  // leaves room for the widest font that a viewer is likely to have.
  const advance = letter => /[ -.:fijlrt]/.test(letter) ? 4.7 : /[\da-ln-vx-z\u2013]/.test(letter) ? 7.6 : 11;
  const room = words => Math.ceil([...words].reduce((width, letter) => width + advance(letter), 0));
  echarts.setPlatformAPI({measureText: words => ({width: room(words ?? '')})});

  function node(tag, attributes, ...children) {
    const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
    Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
    made.append(...children);
    return made;
  }

  // A chart is drawn in the light colours. These rules replace each one that has a dark twin.
  function darkRules() {
    const rules = [...document.styleSheets[0].cssRules];
    const [light, dark] = [rules[0], rules.find(rule => rule.media).cssRules[0]].map(rule => rule.style);
    const swaps = [...dark].filter(name => /^--(card|ink|soft|rule|series)/.test(name)).sort().flatMap(name =>
      ['fill', 'stroke'].map(paint =>
        `[${paint}="${light.getPropertyValue(name).trim()}"]{${paint}:${dark.getPropertyValue(name).trim()}}`));
    for (const name of dark) {
      document.documentElement.style.setProperty(name, light.getPropertyValue(name));
    }
    return `@media (prefers-color-scheme:dark){${swaps.join('')}}`;
  }

  function mark({colour, shape, dashed}) {
    const paint = Charts.theme(colour);
    return dashed
      ? node('path', {d: 'M-2 5H12', stroke: paint, 'stroke-dasharray': '4 1'})
      : node('path', {d: shape ?? 'M0 0H10V10H0Z', fill: paint});
  }

  // The keys and then the caption, in as many lines as they need, and the height that they end at.
  function legend(experiment, palette, top) {
    const caption = Charts.caption(experiment);
    let [x, y] = [MARGIN, top];
    const entries = [...Charts.keys(experiment, palette), ...(caption ? [{name: caption}] : [])].map(key => {
      const indent = key.colour ? 16 : 0;
      if (x + indent + room(key.name) > WIDTH - MARGIN) {
        [x, y] = [MARGIN, y + LINE];
      }
      const entry = node('g', {transform: `translate(${x} ${y})`}, key.colour ? mark(key) : '',
        node('text', {x: indent, y: 9, fill: Charts.theme(key.colour ? 'ink' : 'soft')}, key.name));
      x += indent + room(key.name) + 14;
      return entry;
    });
    return [entries, y + LINE + 6];
  }

  function picture(experiment, style) {
    const palette = Charts.palette(experiment, [experiment]);
    const tall = Charts.height(experiment) + (experiment.style === 'SCATTER' ? 100 : 20);
    const canvas = document.body.appendChild(document.createElement('div'));
    canvas.style.cssText = `width: ${WIDTH - 2 * MARGIN}px; height: ${tall}px`;
    Charts.draw(canvas, experiment, palette);
    echarts.getInstanceByDom(canvas).getZr().flush();
    const [entries, height] = legend(experiment, palette, TITLE + tall + 10);
    // The picture has its own background, in case the page around it has the other colour scheme.
    const svg = node('svg',
      {width: WIDTH, height, viewBox: `0 0 ${WIDTH} ${height}`, role: 'img', 'font-family': 'sans-serif', 'font-size': 12},
      node('title', {}, experiment.title),
      node('style', {}, style),
      node('rect', {x: 0.5, y: 0.5, width: WIDTH - 1, height: height - 1, rx: 6, fill: Charts.theme('card'), stroke: Charts.theme('rule')}),
      node('text', {x: MARGIN, y: 27, 'font-size': 15, 'font-weight': 'bold', fill: Charts.theme('ink')}, experiment.title),
      node('g', {transform: `translate(${MARGIN} ${TITLE})`}, ...canvas.querySelector('svg').cloneNode(true).children),
      ...entries);
    return `${new XMLSerializer().serializeToString(svg).replace(NOT_XML, ' ').replaceAll('><', '>\n<')}\n`;
  }

  const charts = JSON.parse(document.getElementById('summary').textContent);
  const style = darkRules();
  for (const id of Object.keys(charts).sort()) {
    const textContent = encodeURIComponent(picture(charts[id], style));
    document.body.append(Object.assign(document.createElement('pre'), {id, textContent}));
  }
})();
