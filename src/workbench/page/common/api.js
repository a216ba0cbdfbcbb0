// Requests to the program that served the page. Each belongs to a job, by which it can be cancelled.

export class Failure extends Error {
    constructor({message, detail = '', hint = '', context = '', sqlstate = '', isCancellation = false}) {
        super(message);
        Object.assign(this, {detail, hint, context, sqlstate, isCancellation});
    }
}

function cancellation() {
    return new Failure({message: 'cancelled', isCancellation: true});
}

async function post(action, request, options) {
    let response, text;
    try {
        response = await fetch(`api/${action}`, {
            method: 'POST', headers: {'Content-Type': 'application/json'}, body: JSON.stringify(request), ...options,
        });
        text = await response.text();
    } catch {
        throw new Failure({
            message: 'the workbench does not answer',
            hint: 'If xquery-workbench has stopped, start it again and open the URL that it prints.',
        });
    }
    if (response.headers.get('Content-Type') !== 'application/json')
        throw new Failure({message: text.trim() || `the request failed: ${response.statusText}`});
    const reply = JSON.parse(text);
    if (reply.error)
        throw new Failure(reply.error);
    return reply;
}

const jobsOnServer = new Set();
window.addEventListener('pagehide', () => jobsOnServer.forEach((job) => job.cancel()));

export class Job {
    #name = crypto.randomUUID();
    #abort = new AbortController();
    #settings;

    // The settings are "strategy" and "searchPath".
    constructor(settings = {}) {
        this.#settings = settings;
    }

    // Once the job is cancelled this always throws, so a late reply never overwrites a newer one.
    async request(action, ...parameters) {
        const {signal} = this.#abort;
        let reply;
        jobsOnServer.add(this);
        try {
            reply = await post(action, {job: this.#name, ...this.#settings, parameters}, {signal});
        } catch (failure) {
            throw signal.aborted ? cancellation() : failure;
        } finally {
            if (reply?.isLast !== false)
                jobsOnServer.delete(this);
        }
        if (signal.aborted)
            throw cancellation();
        return reply;
    }

    async rows(action, ...parameters) {
        return (await this.request(action, ...parameters)).rows;
    }

    cancel() {
        this.#abort.abort();
        // If this fails, the program is gone, and the job with it.
        if (jobsOnServer.delete(this))
            post('cancel', {job: this.#name}, {keepalive: true}).catch(() => {});
    }
}

// For work of which only the newest matters: starting a job cancels the one before.
export class Latest {
    #job;

    start(settings) {
        this.cancel();
        this.#job = new Job(settings);
        return this.#job;
    }

    cancel() {
        this.#job?.cancel();
    }
}

export function ask(action, ...parameters) {
    return new Job().rows(action, ...parameters);
}
