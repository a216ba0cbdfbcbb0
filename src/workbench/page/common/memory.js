// What outlasts a reload. It is kept for this tab alone, since another program may later get the same port.

export function recall(key, otherwise) {
    try {
        return JSON.parse(sessionStorage.getItem(key)) ?? otherwise;
    } catch {
        return otherwise;
    }
}

export function remember(key, value) {
    try {
        sessionStorage.setItem(key, JSON.stringify(value));
    } catch {
        // The storage is full or turned off, and the page works without it.
    }
}
