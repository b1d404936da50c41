package io.actorboot.durable;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {

    private final JavaClasses module = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.actorboot.durable");

    @Test
    void theModuleUsesNoInternalsOfTheCoreAndItsApiUsesNoneAtAll() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.actorboot.internal..")
                .check(module);
        noClasses()
                .that()
                .resideInAPackage("io.actorboot.durable")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.actorboot..internal..", "io.actorboot.spi..")
                .check(module);
    }

    @Test
    void itsPackagesFormNoCycle() {
        slices().matching("io.actorboot.durable.internal.(*)..")
                .should()
                .beFreeOfCycles()
                .check(module);
    }
}
