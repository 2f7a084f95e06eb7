/** Decides whether this step rebuilds the lists, by giving the rebuild's indirect dispatches their sizes or zeros. */
@compute @workgroup_size(1)
fn decideRebuild() {
  var rebuilds = false;
  if !isHalted() {
    control.serial = now.serial;
    control.age++;
    control.skinUsed += now.strain;
    let isAllowed = control.age >= shape.delay && control.age % shape.every == 0u;
    let isWanted = atomicExchange(&control.wantsRebuild, 0u) != 0u;
    rebuilds = now.serial == 0u || (isAllowed && (isWanted || shape.checks == 0u));
    // Bad motion halts the run only here, so that the kernel that found it has named every culprit.
    if atomicLoad(&control.faults) != 0u {
      atomicOr(&control.halted, BAD_MOTION);
      rebuilds = false;
    }
  }
  if rebuilds {
    control.builds += u32(now.serial != 0u);
    control.dangerousBuilds += u32(now.serial != 0u && shape.checks != 0u && control.age == max(shape.every, shape.delay));
    control.age = 0u;
    control.skinUsed = 0.0;
  }
  let count = arrayLength(&dispatches) / 2u;
  for (var dispatch = 0u; dispatch < count; dispatch++) {
    dispatches[dispatch] = select(vec4u(0u), dispatches[count + dispatch], rebuilds);
  }
}
