// A divider that resizes the neighbour named in its data-sizes, by pointer or arrow keys.
import {byId, onKeys} from './dom.js';
import {recall, remember} from './memory.js';

const keyStep = 32;
const smallestPercent = 10;
const largestPercent = 75;

export function enableSplitter(divider) {
    const pane = byId(divider.dataset.sizes);
    const isUpright = divider.getAttribute('aria-orientation') === 'vertical';
    const sizeOf = (element) => (isUpright ? element.offsetWidth : element.offsetHeight);
    const placeOf = (event) => (isUpright ? event.clientX : event.clientY);
    const direction = pane === divider.previousElementSibling ? 1 : -1;

    function setPercent(percent) {
        pane.style.flexBasis = `${percent}%`;
        divider.setAttribute('aria-valuenow', Math.round(percent));
        remember(pane.id, percent);
    }

    function move(size, distance) {
        const percent = 100 * (size + direction * distance) / sizeOf(pane.parentElement);
        setPercent(Math.min(Math.max(percent, smallestPercent), largestPercent));
    }

    divider.tabIndex = 0;
    divider.onpointerdown = (down) => {
        const size = sizeOf(pane);
        down.preventDefault();
        divider.setPointerCapture(down.pointerId);
        divider.onpointermove = (event) => move(size, placeOf(event) - placeOf(down));
    };
    divider.onlostpointercapture = () => {
        divider.onpointermove = null;
    };
    onKeys(divider, {
        [isUpright ? 'ArrowLeft' : 'ArrowUp']: () => move(sizeOf(pane), -keyStep),
        [isUpright ? 'ArrowRight' : 'ArrowDown']: () => move(sizeOf(pane), keyStep),
    });
    setPercent(recall(pane.id, parseFloat(getComputedStyle(pane).flexBasis)));
}
