// What a pane shows when it is empty, busy or in error.
import {html} from './dom.js';

export function emptyNotice(title, text, ...actions) {
    return html('div', {class: 'notice empty'}, html('strong', {}, title), text && html('p', {}, text),
        html('div', {class: 'actions'}, ...actions));
}

export function busyNotice(text, ...actions) {
    return html('div', {class: 'notice busy', role: 'status'}, html('span', {class: 'spinner'}), text, ...actions);
}

export function failureNotice(failure, ...actions) {
    return html('div', {class: 'notice failure', role: 'alert'},
        html('strong', {}, failure.message),
        failure.detail && html('p', {}, failure.detail),
        failure.hint && html('p', {class: 'hint'}, failure.hint),
        failure.context && html('p', {class: 'muted'}, failure.context),
        html('div', {class: 'actions'}, ...actions,
            failure.sqlstate && html('span', {class: 'muted'}, `SQLSTATE ${failure.sqlstate}`)));
}

export function inOneLine(failure) {
    return [failure.message, failure.hint].filter(Boolean).join('. ');
}

export function button(label, onclick, attributes = {}) {
    return html('button', {type: 'button', onclick, ...attributes}, label);
}
