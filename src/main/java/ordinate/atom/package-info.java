/**
 * The paper's atom functions. {@link ordinate.atom.Atoms} lists those built in; a new one implements
 * {@link ordinate.atom.SmoothAtom} to serve in f, or {@link ordinate.atom.ProxAtom} to serve in g and h. Those three and
 * {@link ordinate.atom.Atom} are API; the rest is internal.
 */
package ordinate.atom;
