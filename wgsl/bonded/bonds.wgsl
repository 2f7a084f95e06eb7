/** `spline` is the first row of the curves, the intervals of each, and their bits. */
fn addBond(tally: ptr<function, Tally>, item: u32, terms: u32, spline: vec3u) {
  let apart = between(links[item + 3u], links[item + 2u]);
  let square = dot(apart, apart);
  let further = tables[terms + 1u];
  let longest = further.x * further.x;
  // F/r and the energy.
  var bond = vec2f(0.0);
  if longest == 0.0 {
    let both = polynomial(terms, sqrt(square));
    bond = vec2f(select(0.0, -both.y / sqrt(square), square > 0.0), both.x);
  } else if square >= longest {
    atomicOr(&control.halted, BAD_FORCE);
  } else if tables[terms].w >= 0.0 {
    bond = splinePair(spline.x, spline.y, spline.z, vec3f(longest, 1.0 / longest, tables[terms].w), square);
  } else {
    bond = -further.y * longest * vec2f(1.0 / (longest - square), 0.5 * log(1.0 - square / longest));
    if square < 1.25992105 * further.w * further.w {
      let sixth = operator_power(further.w * further.w / square, 3.0);
      bond += further.z * vec2f(48.0 * sixth * (sixth - 0.5) / square, 4.0 * sixth * (sixth - 1.0) + 1.0);
    }
  }
  if links[item + 1u] != 0u {
    (*tally).force -= bond.x * apart;
    return;
  }
  (*tally).force += bond.x * apart;
  (*tally).energy += bond.y;
  addVirial(tally, apart, bond.x * apart);
}
