// Modal dialogs, as promises.
import {html} from './dom.js';
import {busyNotice, button, failureNotice} from './notice.js';

// `content` gets the function that closes the dialog with an answer. Escape answers undefined.
export function showDialog(title, content) {
    return new Promise((resolve) => {
        const dialog = html('dialog', {'aria-label': title, 'onclose': () => close()});
        function close(answer) {
            dialog.close();
            dialog.remove();
            resolve(answer);
        }
        dialog.append(html('h2', {}, title), ...content(close));
        document.body.append(dialog);
        dialog.showModal();
    });
}

export function confirmAction(title, text, verb) {
    return showDialog(title, (close) => [
        html('p', {}, text),
        html('div', {class: 'actions'}, button('Cancel', () => close(false)),
            button(verb, () => close(true), {class: 'primary'})),
    ]);
}

export function showFailure(title, failure) {
    return showDialog(title, (close) => [
        failureNotice(failure),
        html('div', {class: 'actions'}, button('Close', () => close(), {class: 'primary'})),
    ]);
}

// Keeps the page still until the job's work is done, and offers to cancel it.
export async function whileBusy(title, job, work) {
    let finish;
    showDialog(title, (close) => {
        finish = close;
        return [busyNotice('Working…'), html('div', {class: 'actions'}, button('Cancel', () => close()))];
    }).then((isDone) => isDone || job.cancel());
    try {
        return await work();
    } finally {
        finish(true);
    }
}
