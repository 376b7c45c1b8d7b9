package ordinate.model.local;

import ordinate.model.design.Fit;

/** A model posed as a problem, whose solver carries its point from one regParam to the next. */
interface Formulation {
    Fit fit(double regParam);

    /** The counted work of all fits so far, in about nanoseconds. */
    double work();
}
