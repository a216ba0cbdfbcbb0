// Joins the two pages, and holds what is common to both: the masthead and the keys.
import {ask} from './common/api.js';
import {byId, keyName} from './common/dom.js';
import {recall, remember} from './common/memory.js';
import {enableSplitter} from './common/splitter.js';
import {Tabs} from './common/tabs.js';
import {MappingPage} from './mapping/mapping_page.js';
import {QueryPage} from './query/query_page.js';

const queryPage = new QueryPage();
const mappingPage = new MappingPage({
    onDocumentsChanged: () => queryPage.reloadDocuments(),
    onQuery(text) {
        tabs.select('query-page');
        queryPage.runText(text);
    },
});
const pages = {'query-page': queryPage, 'mapping-page': mappingPage};

const tabs = new Tabs(byId('pages'), (id) => {
    remember('page', id);
    pages[id].onShown();
});

function goTo(id) {
    tabs.select(id);
    pages[id].focus();
}

function showKeys() {
    byId('keys').showModal();
}

const commonKeys = {'Alt+1': () => goTo('query-page'), 'Alt+2': () => goTo('mapping-page'), 'F1': showKeys};

document.addEventListener('keydown', (event) => {
    if (event.defaultPrevented || event.isComposing || document.querySelector('dialog[open]'))
        return;
    const name = keyName(event);
    const action = commonKeys[name] ?? pages[tabs.selected].actionFor(name, event.target);
    if (action) {
        event.preventDefault();
        action();
    }
});

// A file dropped beside its pane would otherwise replace the page.
for (const type of ['dragover', 'drop'])
    document.addEventListener(type, (event) => event.dataTransfer.types.includes('Files') && event.preventDefault());

byId('show-keys').onclick = showKeys;
document.querySelectorAll('[role=separator]').forEach(enableSplitter);
goTo(recall('page', 'query-page'));

ask('session').then(([session]) => {
    byId('session').textContent = `${session.database} as ${session.user}`;
    document.title = `${session.database} – XQuery workbench`;
}, (failure) => {
    byId('session').textContent = failure.message;
});
