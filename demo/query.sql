SELECT xquery_rows($$
  for $a in doc("authors")/authors/tuple
  order by $a/name
  return <author name="{$a/name}">{
    for $b in doc("books")/books/tuple
    where $b/author_id = $a/id
    order by $b/year
    return <book year="{$b/year}">{ $b/title/text() }</book>
  }</author>
$$);
