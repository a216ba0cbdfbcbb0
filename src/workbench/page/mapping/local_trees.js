// The path trees of local documents, fetched once each.
import {Job} from '../common/api.js';
import {PathTree} from '../common/path_tree.js';

// Takes a row of "documents". In a relation, a shape would tell no more than which columns are null.
export function hasShapes({kind}) {
    return ['XML view', 'mediated document', 'stored document'].includes(kind);
}

export class LocalTrees {
    #entries = new Map();
    #options;

    // Options: settings(), which gives those of a job; onLoaded().
    constructor(options) {
        this.#options = options;
    }

    // Has `tree` or `failure`, or neither while `job` is at work.
    entryFor({name, byShape = true, schema}) {
        const key = JSON.stringify([name, byShape, schema]);
        if (!this.#entries.has(key)) {
            const entry = {job: new Job(this.#options.settings()), retry: () => this.#entries.delete(key)};
            this.#entries.set(key, entry);
            this.#load(entry, schema ? ['dtd_path_nodes', schema, ''] : ['path_nodes', name, String(byShape)]);
        }
        return this.#entries.get(key);
    }

    clear() {
        this.#entries.forEach(({job}) => job.cancel());
        this.#entries.clear();
    }

    async #load(entry, request) {
        try {
            entry.tree = new PathTree(await entry.job.rows(...request));
        } catch (failure) {
            entry.failure = failure;
        }
        this.#options.onLoaded();
    }
}
