/**
 * u(r) = 4 ε ((σ/r)^12 - (σ/r)^6). With a = 48 ε σ^12 and b = 24 ε σ^6:
 * u = r^-6 (a/12 r^-6 - b/6), and F/r = r^-8 (a r^-6 - b).
 */
@unmanaged
export class Potential {

  @inline
  forceOverDistance<T>(distanceSquared: v128, a: v128, b: v128, _c: v128): v128 {
    const inverse2 = v128.div<T>(v128.splat<T>(1), distanceSquared);
    const inverse4 = v128.mul<T>(inverse2, inverse2);
    const inverse6 = v128.mul<T>(inverse4, inverse2);
    return v128.mul<T>(v128.mul<T>(inverse4, inverse4), v128.sub<T>(v128.mul<T>(a, inverse6), b));
  }


  @inline
  energy<T>(distanceSquared: v128, a: v128, b: v128, _c: v128): v128 {
    const inverse2 = v128.div<T>(v128.splat<T>(1), distanceSquared);
    const inverse6 = v128.mul<T>(v128.mul<T>(inverse2, inverse2), inverse2);
    const twelveTimes = v128.mul<T>(inverse6, v128.sub<T>(v128.mul<T>(a, inverse6), v128.add<T>(b, b)));
    return v128.div<T>(twelveTimes, v128.splat<T>(12));
  }
}
