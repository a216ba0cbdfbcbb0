// Mappings and uploads in the database. What would overwrite something asks first.
import {Failure} from '../common/api.js';
import {confirmAction} from '../common/dialog.js';
import {stepsOf, withoutNamespaces} from '../common/path_tree.js';
import {readDdxmi} from './ddxmi.js';
import {readBase64} from './files.js';
import {hasShapes} from './local_trees.js';

const uploads = 'uploads';
const longestName = 63;

// Gives the mapping as a draft holds it.
export async function readMapping(job, text) {
    const {schema, sources, hasNotes, ...rest} = readDdxmi(text);
    const hasSchema = schema.includes('<');
    const root = withoutNamespaces(stepsOf(sources[0] ?? '')[0] ?? '');
    const rows = hasSchema ? await job.rows('dtd_path_nodes', schema, root) : [];
    for (const local of rest.locals) {
        const entry = (await job.rows('documents', local.name))
            .find(({name, reference}) => [name, reference].includes(local.name));
        local.byShape = !entry || hasShapes(entry) || local.links.some((link) => link.has !== null);
    }
    const title = hasSchema ? 'The mapping’s schema' : 'The mapping’s sources';
    return {mapping: {...rest, global: {title, schema, rows, sources}}, hasNotes};
}

export async function findMapping(job, {schema, name}) {
    const [found] = await job.rows('find_document', schema, name);
    if (!found?.body)
        throw new Failure({message: `the mediated document "${name}" no longer exists`});
    return {schema, name, path: found.path, body: found.body};
}

function reasonToAsk(found, saved) {
    if (!saved)
        return 'A mediated document of that name exists already.';
    if (found.body !== saved.body)
        return 'It has been changed elsewhere since you opened it, and those changes would be lost.';
    return saved.hasNotes && 'It has comments or notes outside its header, which this page does not keep.';
}

// Gives what Draft.markSaved takes, or nothing if the user thinks better of it.
export async function saveMapping(job, {schema, name}, {text, saved}) {
    if (!schema)
        throw new Failure({message: 'there is no schema to save in', hint: 'Put one on the search_path.'});
    if (new TextEncoder().encode(name).length > longestName)
        throw new Failure({message: `the name is longer than ${longestName} bytes`});
    const [found] = await job.rows('find_document', schema, name);
    if (found && !found.body)
        throw new Failure({message: `the name "${name}" is taken by another document (${found.kind})`});
    const reason = found && reasonToAsk(found, saved?.name === name ? saved : undefined);
    if (reason && !await confirmAction(`Replace ${name}?`, reason, 'Replace'))
        return undefined;
    await job.rows(found ? 'replace_mapping' : 'create_mapping', schema, name, text);
    return {...await findMapping(job, {schema, name}), text};
}

// Gives the name that doc() takes, or nothing if the user thinks better of it.
export async function storeUpload(job, file) {
    const reference = `${uploads}/${file.name}`;
    const [found] = await job.rows('find_document', uploads, file.name);
    if (found && !await confirmAction(`Replace ${reference}?`, 'A file of that name has been uploaded before.', 'Replace'))
        return undefined;
    await job.rows('create_collection', uploads);
    await job.rows('store', uploads, file.name, await readBase64(file));
    return reference;
}
