package io.actorboot.net;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import java.io.ObjectInputStream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {

    private static final JavaClasses NET = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.actorboot.net");

    @Test
    void itNamesNoInternalTypeOfTheCore() {
        ArchRuleDefinition.noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.actorboot.internal..")
                .check(NET);
    }

    @Test
    void internalPackagesFormNoCycle() {
        SlicesRuleDefinition.slices()
                .matching("io.actorboot.net.internal.(*)..")
                .should()
                .beFreeOfCycles()
                .check(NET);
    }

    @Test
    void nothingCanLoadAClassByANameFromTheWire() {
        ArchRuleDefinition.noClasses()
                .that()
                .doNotHaveSimpleName("Instantiators")
                .should()
                .callMethod(Class.class, "forName", String.class)
                .orShould()
                .callMethod(ClassLoader.class, "loadClass", String.class)
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(ObjectInputStream.class)
                .orShould()
                .dependOnClassesThat()
                .resideInAPackage("tools.jackson.databind..")
                .check(NET);
    }
}
