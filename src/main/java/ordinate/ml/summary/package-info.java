/** What a fitted model tells, from further passes over some data: its coefficient table, its metrics and its calibration. Not API. */
package ordinate.ml.summary;
