// A dialog in which to choose one of the database's documents.
import {Latest} from '../common/api.js';
import {showDialog} from '../common/dialog.js';
import {debounced, fill, html, onKeys} from '../common/dom.js';
import {busyNotice, button, emptyNotice, failureNotice} from '../common/notice.js';

// Gives the chosen row of "documents", or `other` if the button with that text is pressed.
export function pickDocument(title, {settings, accepts = () => true, other}) {
    return showDialog(title, (close) => {
        const jobs = new Latest();
        const list = html('div', {class: 'scroll'}, busyNotice('Loading…'));
        const filter = html('input', {
            'type': 'search', 'placeholder': 'Filter by name', 'aria-label': 'Filter by name', 'oninput': debounced(200, load),
        });

        async function load() {
            try {
                const documents = (await jobs.start(settings).rows('documents', filter.value)).filter(accepts);
                fill(list, documents.length === 0 && emptyNotice('None found'), documents.map((entry) =>
                    button([html('span', {class: 'grow'}, entry.reference), html('span', {class: 'muted'}, entry.kind)],
                        () => close(entry), {class: 'choice'})));
            } catch (failure) {
                if (!failure.isCancellation)
                    fill(list, failureNotice(failure));
            }
        }

        const first = () => list.querySelector('.choice');
        onKeys(filter, {ArrowDown: () => first()?.focus(), Enter: () => load().then(() => first()?.click())});
        onKeys(list, {
            ArrowDown: (event) => event.target.nextElementSibling?.focus(),
            ArrowUp: (event) => (event.target.previousElementSibling ?? filter).focus(),
        });
        load();
        return [
            html('div', {class: 'picker'}, filter, list),
            html('div', {class: 'actions'}, other && button(other, () => close(other)), button('Cancel', () => close())),
        ];
    });
}
