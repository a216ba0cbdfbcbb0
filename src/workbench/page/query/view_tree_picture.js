// Draws a view tree. Children stand side by side below their parent where they fit, and otherwise in a column.
import {html, onKeys, shortened, svg} from '../common/dom.js';

const box = {height: 24, padding: 9, characterWidth: 7.25, longestLabel: 30};
const gap = {beside: 10, below: 24, inColumn: 8, indent: 22};
const margin = 12;
const mostNodes = 2000;

// The first that matches a line of the plan gives its kind and label.
const readings = [
    [/^FLWOR node (\d+)$/, 'flwor', 'FLWOR $1'],
    [/^element (.*)/, 'element', '<$1>'],
    [/^attribute (.*)/, 'element', '@$1'],
    [/^(?:text of )?column "(.*)" of [\w ]+ "(.*)"$/, 'value', '$2.$1'],
    [/^(?:tuple|all) of .*/, 'value', '$&'],
    [/^value (.*)/, 'value', '$1'],
    [/^compute (.*)/, 'computed', '$1'],
    [/^.*/, 'other', '$&'],
];
const legend = {flwor: 'SQL statement', element: 'Constructed node', value: 'Value', computed: 'Evaluator'};

function measure(node, budget) {
    const [pattern, kind, replacement] = readings.find(([each]) => each.test(node.text));
    const label = shortened(node.text.replace(pattern, replacement), box.longestLabel);
    const children = [];
    for (const child of node.children) {
        if (--budget.nodes < 0) {
            children.push(measure({text: `${node.children.length - children.length} more`, children: []}, budget));
            break;
        }
        children.push(measure(child, budget));
    }
    const width = [...label].length * box.characterWidth + 2 * box.padding;
    const rowWidth = children.reduce((sum, child) => sum + child.spread + gap.beside, -gap.beside);
    return {text: node.text, kind, label, children, width, rowWidth, spread: Math.max(width, rowWidth)};
}

// Sets x and y throughout, and gives the bottom edge.
function place(node, left, top, right) {
    node.y = top;
    node.isColumn = left + node.spread > right;
    node.x = node.isColumn ? left : left + (node.spread - node.width) / 2;
    let bottom = top + box.height;
    let x = left + (node.spread - node.rowWidth) / 2;
    for (const child of node.children) {
        bottom = node.isColumn ? place(child, left + gap.indent, bottom + gap.inColumn, right)
            : Math.max(bottom, place(child, x, top + box.height + gap.below, Infinity));
        x += child.spread + gap.beside;
    }
    return bottom;
}

function edge(parent, child) {
    const start = parent.y + box.height;
    return svg('path', {class: 'edge', d: parent.isColumn
        ? `M${parent.x + gap.indent / 2},${start} V${child.y + box.height / 2} H${child.x}`
        : `M${parent.x + parent.width / 2},${start} v${gap.below / 2} H${child.x + child.width / 2} V${child.y}`});
}

function shape(node, onStatement) {
    const group = svg('g', {class: `node ${node.kind}`, transform: `translate(${node.x},${node.y})`},
        svg('title', {}, node.text),
        svg('rect', {width: node.width, height: box.height, rx: node.kind === 'value' ? box.height / 2 : 5}),
        svg('text', {x: node.width / 2, y: box.height / 2}, node.label));
    if (node.kind === 'flwor') {
        group.setAttribute('tabindex', 0);
        group.setAttribute('role', 'link');
        group.onclick = () => onStatement(/\d+/.exec(node.text)[0]);
        onKeys(group, {Enter: group.onclick});
    }
    return group;
}

function flatten(node) {
    return [node, ...node.children.flatMap(flatten)];
}

function draw(tree, room, onStatement) {
    const root = measure(tree, {nodes: mostNodes});
    const height = place(root, margin, margin, room - margin) + margin;
    const nodes = flatten(root);
    const width = Math.max(...nodes.map((node) => node.x + node.width)) + margin;
    return svg('svg', {width, height, 'class': 'picture', 'role': 'group', 'aria-label': `View tree of ${tree.text}`},
        nodes.flatMap((node) => node.children.map((child) => edge(node, child))),
        nodes.map((node) => shape(node, onStatement)));
}

export function viewTreePictures(trees, room, onStatement) {
    return [
        html('div', {class: 'legend'}, Object.entries(legend).map(([kind, name]) => html('span', {class: kind}, name))),
        ...trees.map((tree) => draw(tree, room, onStatement)),
    ];
}
