package io.actorboot.internal.cluster;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ClusterArchitectureTest {

    private static final String ROOT = "io.actorboot.internal.cluster";
    private static final JavaClasses CLUSTER = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages(ROOT);

    @Test
    void thePackagesDependOnEachOtherInOneDirection() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .ensureAllClassesAreContainedInArchitecture()
                .layer("reconcile")
                .definedBy(ROOT + ".reconcile")
                .layer("configuration")
                .definedBy(ROOT + ".configuration")
                .layer("membership")
                .definedBy(ROOT + ".membership")
                .layer("election")
                .definedBy(ROOT + ".election")
                .layer("placement")
                .definedBy(ROOT + ".placement")
                .layer("wiring")
                .definedBy(ROOT)
                .whereLayer("reconcile")
                .mayNotAccessAnyLayer()
                .whereLayer("configuration")
                .mayOnlyAccessLayers("reconcile")
                .whereLayer("membership")
                .mayOnlyAccessLayers("reconcile")
                .whereLayer("election")
                .mayOnlyAccessLayers("reconcile")
                .whereLayer("placement")
                .mayOnlyAccessLayers("reconcile", "election")
                .check(CLUSTER);
    }

    @Test
    void theClusterUsesOnlyTheApiAndTheSpi() {
        noClasses()
                .should()
                .dependOnClassesThat(resideInAPackage("io.actorboot.internal..")
                        .and(not(resideInAnyPackage(ROOT + "..", "..support", "..internal.spi"))))
                .check(CLUSTER);
    }
}
