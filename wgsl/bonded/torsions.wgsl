/** With the bonds a, b and c in a row, m = a × b and n = b × c: φ has the cosine m·n and the sine |b| a·n, both over |m| |n|. */
fn addTorsion(tally: ptr<function, Tally>, item: u32, terms: u32, spline: vec3u) {
  let a = between(links[item + 2u], links[item + 3u]);
  let b = between(links[item + 3u], links[item + 4u]);
  let c = between(links[item + 4u], links[item + 5u]);
  let m = cross(a, b);
  let n = cross(b, c);
  let isDefined = dot(m, m) * dot(n, n) > 0.0;
  let inverse = select(0.0, 1.0 / sqrt(dot(m, m) * dot(n, n)), isDefined);
  let both = angularTerms(terms, select(1.0, dot(m, n) * inverse, isDefined), length(b) * dot(a, n) * inverse);
  let onFirst = select(vec3f(0.0), both.y * length(b) / dot(m, m) * m, isDefined);
  let onLast = select(vec3f(0.0), -both.y * length(b) / dot(n, n) * n, isDefined);
  let across = (dot(a, b) * onFirst - dot(c, b) * onLast) / dot(b, b);
  (*tally).force += array(onFirst, -onFirst - across, across - onLast, onLast)[links[item + 1u]];
  if links[item + 1u] != 0u { return; }
  (*tally).energy += both.x;
  addVirial(tally, -a, onFirst);
  addVirial(tally, b, across);
  addVirial(tally, c, onLast);
}
