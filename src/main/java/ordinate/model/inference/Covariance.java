package ordinate.model.inference;

/** An estimator of the coefficients' covariance. */
public enum Covariance {
    /** The inverse of Fisher's information, times Pearson's dispersion where that is not known. Without a likelihood, the sandwich HC0. */
    CLASSICAL,
    /** The sandwich over the rows, times n/(n − k): HC1. */
    ROBUST,
    /** The sandwich over G clusters, times G/(G − 1) · (n − 1)/(n − k). */
    CLUSTERED
}
