package io.usher;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    /** From the bottom up. */
    private static final List<String> LAYERS = List.of(
            "model",
            "document",
            "value",
            "policy",
            "trace",
            "simulation",
            "registry",
            "live",
            "replay",
            "evaluation",
            "precompute",
            "catalog",
            "fleet",
            "api",
            "proxy",
            "relay",
            "cli");

    private static final JavaClasses CLASSES = new ClassFileImporter().importPath("target/classes");

    private static String[] packages(int from, int to) {
        return LAYERS.subList(from, to).stream()
                .map(layer -> "io.usher." + layer + "..")
                .toArray(String[]::new);
    }

    @Test
    void aPackageUsesOnlyThoseBelowIt() {
        for (int layer = 1; layer < LAYERS.size(); layer++) {
            noClasses()
                    .that()
                    .resideInAnyPackage(packages(0, layer))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packages(layer, LAYERS.size()))
                    .check(CLASSES);
        }
    }

    /** Within each package, its own classes count as one part, and each subpackage with all below it as another. */
    @Test
    void noPackagesFormACycleAtAnyDepth() {
        Set<String> packages = CLASSES.stream().map(JavaClass::getPackageName).collect(Collectors.toSet());
        packages.forEach(parent ->
                slices().assignedFrom(partsOf(parent)).should().beFreeOfCycles().check(CLASSES));
    }

    private static SliceAssignment partsOf(String parent) {
        return new SliceAssignment() {
            @Override
            public SliceIdentifier getIdentifierOf(JavaClass type) {
                String name = type.getPackageName() + ".";
                return name.startsWith(parent + ".")
                        ? SliceIdentifier.of(
                                parent, name.substring(parent.length() + 1).split("\\.")[0])
                        : SliceIdentifier.ignore();
            }

            @Override
            public String getDescription() {
                return "the parts of " + parent;
            }
        };
    }

    @Test
    void theLedgerAndLeastConnectionsKnowNoEstimate() {
        noClasses()
                .that()
                .resideInAPackage("io.usher.live.ledger")
                .or()
                .haveSimpleName("LeastConnections")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.usher.live.estimate", "io.usher.live.health", "io.usher.live.supervisor")
                .check(CLASSES);
    }

    @Test
    void nothingThatDecidesUnderTheLockTouchesAnEstimator() {
        noClasses()
                .that()
                .resideInAPackage("io.usher.live.decision")
                .or()
                .haveNameMatching("io.usher.live.(JobAdmitter|JobHolder|RemoteJobs|LedgerLock).*")
                .should()
                .dependOnClassesThat()
                .haveNameMatching("io.usher.live.*(Estimator|Detector|Supervisor|Learner|Reviewer|Recorder)")
                .check(CLASSES);
    }

    @Test
    void nothingButTheWarmUpAsksForACollection() {
        noClasses()
                .that()
                .doNotHaveSimpleName("WarmUp")
                .should()
                .callMethod(System.class, "gc")
                .check(CLASSES);
    }

    @Test
    void theCoreNeedsNoFramework() {
        noClasses()
                .that()
                .resideInAnyPackage(packages(0, LAYERS.indexOf("precompute")))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.springframework..", "jakarta..", "io.micrometer..")
                .check(CLASSES);
    }

    @Test
    void everyPackageIsALayerAndSaysItsJob() {
        CLASSES.forEach(type -> {
            String name = type.getPackageName();
            assertThat(name).matches("io\\.usher(\\.(" + String.join("|", LAYERS) + ")(\\..*)?)?");
            assertThat(Path.of("src/main/java", name.replace('.', '/'), "package-info.java"))
                    .exists();
        });
    }
}
