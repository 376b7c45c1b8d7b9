package ordinate.model.inference;

/** Why one coefficient of a tested fit has no standard error. */
public enum Omission {
    REFERENCE("the reference level"),
    ABSENT("0 in every row"),
    FIXED_EFFECT("a fixed effect"),
    ABSORBED("absorbed by the fixed effects"),
    NO_INTERCEPT("the model has no intercept"),
    ALIASED("aliased with other columns, and fixed at 0"),
    NEARLY_ALIASED("too nearly aliased with other columns; centre or drop one of them"),
    DIVERGENT("no finite optimum");

    private final String note;

    Omission(String note) {
        this.note = note;
    }

    public String note() {
        return note;
    }
}
