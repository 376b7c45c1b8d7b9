/**
 * The JVM's side of the Python package. Not API.
 *
 * <p>Spark Connect lets a client fit an Estimator and apply a Model, and little else. So whatever Python wants of a
 * stage is a {@link ordinate.python.Request} that rides on one of those two: on a {@link ordinate.python.Call} if it
 * makes something, and on the {@link ordinate.python.Handle} of that if it reads it. A classic session goes the same
 * way. Python owns the values of the Params, and sends them with each request.
 */
package ordinate.python;
