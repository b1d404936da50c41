package io.actorboot.spring;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {

    private static final JavaClasses MODULE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.actorboot.spring");

    @Test
    void nothingHereNamesAnInternalTypeOfTheCore() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.actorboot.internal..")
                .check(MODULE);
    }

    @Test
    void internalPackagesFormNoCycle() {
        slices().matching("io.actorboot.spring.internal.(*)..")
                .should()
                .beFreeOfCycles()
                .check(MODULE);
    }

    @Test
    void theApiNamesNothingInternal() {
        noClasses()
                .that()
                .resideInAPackage("io.actorboot.spring")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("..internal..", "io.actorboot.spi")
                .check(MODULE);
    }

    @Test
    void staticFieldsAreFinal() {
        fields().that().areStatic().should().beFinal().check(MODULE);
    }
}
