/** Scoring without Spark: {@link ordinate.scoring.Scorer} reads an exported model, and needs only Ordinate's jar. */
package ordinate.scoring;
