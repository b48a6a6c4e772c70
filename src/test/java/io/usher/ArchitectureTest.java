package io.usher;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final List<String> LAYERS = List.of(
            "model",
            "document",
            "value",
            "policy",
            "simulation",
            "trace",
            "live",
            "precompute",
            "catalog",
            "api",
            "proxy",
            "cli");
    private static final JavaClasses CLASSES = new ClassFileImporter().importPath("target/classes");

    private static String[] packages(int from, int to) {
        return LAYERS.subList(from, to).stream()
                .map(layer -> "io.usher." + layer + "..")
                .toArray(String[]::new);
    }

    @Test
    void aPackageUsesOnlyThoseAboveIt() {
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
