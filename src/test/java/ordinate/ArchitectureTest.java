package ordinate;

import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.core.domain.properties.HasOwner.Predicates.With.owner;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import ordinate.model.loss.CoxLoss;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.spark.result.Tables;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final List<String> LAYERS = List.of(
            "linalg", "atom", "problem", "solver", "model", "format", "scoring", "spark", "report", "ml", "cli",
            "python");
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("ordinate");

    private static String[] packages(List<String> layers) {
        return layers.stream().map(layer -> "ordinate." + layer + "..").toArray(String[]::new);
    }

    @Test
    void aLayerUsesOnlyThoseBeforeIt() {
        for (int k = 0; k + 1 < LAYERS.size(); k++) {
            noClasses()
                    .that()
                    .resideInAPackage("ordinate." + LAYERS.get(k) + "..")
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packages(LAYERS.subList(k + 1, LAYERS.size())))
                    .check(CLASSES);
        }
    }

    @Test
    void theParsersKnowNothingOfSolving() {
        noClasses()
                .that()
                .resideInAPackage("ordinate.format..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(packages(List.of("solver", "model")))
                .check(CLASSES);
    }

    @Test
    void theKernelUsesTheJdkAlone() {
        noClasses()
                .that()
                .resideInAnyPackage(packages(LAYERS.subList(0, LAYERS.indexOf("format"))))
                .should()
                .dependOnClassesThat()
                .resideOutsideOfPackages("ordinate..", "java..", "jdk..", "com.sun.management..", "org.jspecify..", "")
                .check(CLASSES);
    }

    @Test
    void theParsersAndTheScorerUseNoSpark() {
        noClasses()
                .that()
                .resideInAnyPackage(packages(List.of("format", "scoring")))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache..", "scala..", "org.slf4j..")
                .check(CLASSES);
    }

    @Test
    void subpackagesHaveNoCycle() {
        for (String layer : List.of("solver", "model", "scoring", "spark")) {
            slices().matching("ordinate." + layer + ".(*)..")
                    .should()
                    .beFreeOfCycles()
                    .check(CLASSES);
        }
    }

    @Test
    void theJudgeSeesNoMethodAndNoSolverState() {
        noClasses()
                .that()
                .resideInAPackage("ordinate.solver.certificate")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(packages(List.of("solver.state", "solver.newton", "solver.method")))
                .check(CLASSES);
    }

    @Test
    void onlyTheLossesKnowWhichIsCox() {
        noClasses()
                .that()
                .resideOutsideOfPackage("ordinate.model.loss")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(CoxLoss.class)
                .check(CLASSES);
    }

    /** Elsewhere, the status of one outcome could be put beside the numbers of another. */
    @Test
    void onlyTheJudgeGivesAnOutcomeItsStatus() {
        noClasses()
                .that()
                .resideOutsideOfPackage("ordinate.solver.certificate")
                .and()
                .doNotBelongToAnyOf(Outcome.class, Tables.class)
                .should()
                .callConstructorWhere(target(owner(equivalentTo(Outcome.class))))
                .orShould()
                .callMethod(Outcome.class, "withStatus", Status.class, String.class)
                .check(CLASSES);
    }

    /** {@link Tables} reads back from a stored row the status that the judge gave. */
    @Test
    void onlyTheJudgeMakesAnOptimal() {
        noClasses()
                .that()
                .resideOutsideOfPackage("ordinate.solver.certificate")
                .and()
                .doNotBelongToAnyOf(Status.class, Tables.class)
                .should()
                .accessField(Status.class, "OPTIMAL")
                .orShould()
                .callMethod(Status.class, "valueOf", String.class)
                .orShould()
                .callMethod(Status.class, "values")
                .check(CLASSES);
    }
}
