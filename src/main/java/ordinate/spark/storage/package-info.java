/** Folders on any Hadoop file system that stay readable wherever a driver dies: outputs, saved models and checkpoints. */
package ordinate.spark.storage;
