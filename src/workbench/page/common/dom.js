// Builds elements. Strings become text nodes, so no data is ever read as markup.

export function byId(id) {
    return document.getElementById(id);
}

// Drops the false and missing ones, so that a child may be written as `condition && child`.
export function fill(parent, ...children) {
    parent.replaceChildren(...children.flat().filter(Boolean));
    return parent;
}

function build(element, attributes, children) {
    for (const [name, value] of Object.entries(attributes)) {
        if (typeof value === 'function')
            element[name] = value;
        else if (value !== false && value !== null && value !== undefined)
            element.setAttribute(name, value === true ? '' : value);
    }
    return fill(element, ...children);
}

export function html(tag, attributes = {}, ...children) {
    return build(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
    return build(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

// Refills the parent, and gives the focus back to the control with the same data-key.
export function refill(parent, ...children) {
    const key = parent.contains(document.activeElement) ? document.activeElement.dataset.key : undefined;
    fill(parent, ...children);
    if (key)
        [...parent.querySelectorAll('[data-key]')].find((control) => control.dataset.key === key)?.focus();
}

// As in "Ctrl+Shift+Z". Command counts as Ctrl, and a digit is known by its place, since Alt may change it.
export function keyName(event) {
    const key = /^Digit(\d)$/.exec(event.code)?.[1] ?? event.key ?? '';
    return [(event.ctrlKey || event.metaKey) && 'Ctrl', event.altKey && 'Alt', event.shiftKey && 'Shift',
        key.length === 1 ? key.toUpperCase() : key].filter(Boolean).join('+');
}

// Runs the action that the table has for a key, in place of what the key would do.
export function onKeys(element, actions) {
    element.addEventListener('keydown', (event) => {
        const action = actions[keyName(event)];
        if (action) {
            event.preventDefault();
            action(event);
        }
    });
}

export function debounced(milliseconds, action) {
    let timer;
    return () => {
        clearTimeout(timer);
        timer = setTimeout(action, milliseconds);
    };
}

export function counted(number, noun) {
    return `${Number(number).toLocaleString('en')} ${noun}${Number(number) === 1 ? '' : 's'}`;
}

export function shortened(text, length) {
    const characters = [...text.slice(0, 2 * length + 1)];
    return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : text;
}

export function copyButton(getText) {
    const button = html('button', {class: 'quiet', async onclick() {
        button.textContent = await navigator.clipboard.writeText(getText()).then(() => 'Copied', () => 'Not allowed');
        setTimeout(() => fill(button, 'Copy'), 1200);
    }}, 'Copy');
    return button;
}
