/** What a user asks of a model, as values: its loss, penalty and constraints. Not API. */
package ordinate.model.spec;
