// These work on the text, since rebuilding a query from its parameters would change how it is spelled.

/// Without this parameter, `home_widget` drops a URL on iOS.
const homeWidgetParameter = 'homeWidget';

String withHomeWidget(String url) {
  final (:base, :query, :fragment) = _split(url);
  if (query.map(_nameOf).contains(homeWidgetParameter)) return url;
  return _join(base, [...query, '$homeWidgetParameter=1'], fragment);
}

String withoutParameters(String url, Set<String> names) {
  final (:base, :query, :fragment) = _split(url);
  final kept = query.where((pair) => !names.contains(_nameOf(pair))).toList();
  return kept.length == query.length ? url : _join(base, kept, fragment);
}

String _nameOf(String pair) => pair.split('=').first;

({String base, List<String> query, String fragment}) _split(String url) {
  final parts = RegExp(r'^([^?#]*)\??([^#]*)(.*)$', dotAll: true).firstMatch(url)!;
  final query = parts[2]!;
  return (base: parts[1]!, query: query.isEmpty ? [] : query.split('&'), fragment: parts[3]!);
}

String _join(String base, List<String> query, String fragment) =>
    query.isEmpty ? '$base$fragment' : '$base?${query.join('&')}$fragment';
