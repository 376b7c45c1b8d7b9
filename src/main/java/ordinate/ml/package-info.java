/**
 * The Spark ML stages. This package is API, apart from {@link ordinate.ml.Fitting}; those below it are internal.
 *
 * <pre>{@code
 * new OrdinateClassifier().setRegParam(0.01).fit(train);   // one model, as in MLlib
 * new OrdinateRegressor().fit(train);                      // regParam chosen by cross-validation
 * new OrdinateRegressor().path(train);                     // the whole path, as a table
 * new KeyedEstimator(new OrdinateRegressor()).setKeyCols("store").fit(sales);
 * }</pre>
 */
package ordinate.ml;
