/**
 * Column storage and the numeric kernels. A {@link ordinate.linalg.Matrix} only says where a column lies; all
 * arithmetic goes through {@link ordinate.linalg.Column}, so no caller has a dense and a sparse version of a loop.
 * {@code Matrix} and its {@code EntrySink} are API; the rest is internal.
 */
package ordinate.linalg;
