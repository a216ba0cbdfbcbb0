// Draws the links in the gutter between the two trees.
import {fill, svg} from '../common/dom.js';

// A row that is scrolled away is pointed to at the edge of its pane.
function heightOf(row, gutter) {
    const pane = row.closest('.scroll').getBoundingClientRect();
    const {top, height} = row.getBoundingClientRect();
    const middle = top + height / 2;
    const y = Math.min(Math.max(middle, pane.top), pane.bottom);
    return {y: y - gutter.top, isInView: y === middle};
}

// Each line is {link, isSelected, from, to}: a global row, and local rows.
export function drawLines(picture, lines, onSelect) {
    const gutter = picture.getBoundingClientRect();
    const [left, middle, right] = [3, gutter.width / 2, gutter.width - 5];
    fill(picture, lines.map(({link, isSelected, from, to}) => {
        const start = heightOf(from, gutter);
        const ends = to.map((row) => heightOf(row, gutter)).filter((end) => start.isInView || end.isInView);
        const d = ends.map(({y}) => `M${left},${start.y} C${middle},${start.y} ${middle},${y} ${right},${y}`).join(' ');
        const dot = (cx, {y, isInView}) => isInView && svg('circle', {cx, cy: y, r: 3});
        return ends.length > 0 && svg('g', {class: link.kind + (isSelected ? ' selected' : ''), onclick: () => onSelect(link)},
            svg('path', {class: 'reach', d}), svg('path', {class: 'stroke', d}),
            dot(left, start), ends.map((end) => dot(right, end)));
    }));
}
