/** With arms a and b from the vertex and n = a × b: dθ/da = a × n / (a² |n|), and dθ/db = -b × n / (b² |n|). */
fn addAngle(tally: ptr<function, Tally>, item: u32, terms: u32, spline: vec3u) {
  let a = between(links[item + 3u], links[item + 2u]);
  let b = between(links[item + 3u], links[item + 4u]);
  let normal = cross(a, b);
  let area = length(normal);
  let inverse = 1.0 / sqrt(dot(a, a) * dot(b, b));
  let both = angularTerms(terms, dot(a, b) * inverse, area * inverse);
  let torque = select(0.0, both.y / area, area > 0.0);
  let spring = tables[terms + 1u].xy;
  let stretch = distance(a, b) - spring.x;
  let pull = select(vec3f(0.0), -spring.y * stretch * normalize(a - b), spring.y != 0.0);
  let onFirst = pull - torque / dot(a, a) * cross(a, normal);
  let onLast = torque / dot(b, b) * cross(b, normal) - pull;
  (*tally).force += array(onFirst, -onFirst - onLast, onLast)[links[item + 1u]];
  if links[item + 1u] != 0u { return; }
  (*tally).energy += both.x + 0.5 * spring.y * stretch * stretch;
  addVirial(tally, a, onFirst);
  addVirial(tally, b, onLast);
}
