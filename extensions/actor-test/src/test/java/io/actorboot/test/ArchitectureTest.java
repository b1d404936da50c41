package io.actorboot.test;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses MODULE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.actorboot.test");

    @Test
    void nothingHereNamesAnInternalTypeOfAnotherModule() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.actorboot.internal..", "io.actorboot.spring.internal..")
                .check(MODULE);
    }

    @Test
    void onlyTheSliceNeedsSpringOrJunit() {
        classes()
                .that()
                .haveNameNotMatching(".*\\.(Slice.*|ActorTest|AutoConfigureActorDatabase)")
                .should()
                .onlyDependOnClassesThat()
                .resideOutsideOfPackages("org.springframework..", "org.junit..", "io.actorboot.spring..")
                .check(MODULE);
    }

    @Test
    void noPublicMethodNamesAnInternalType() {
        assertThat(MODULE.stream()
                        .map(type -> type.reflect())
                        .filter(type -> type.getPackageName().equals("io.actorboot.test")
                                && Modifier.isPublic(type.getModifiers()))
                        .flatMap(type -> Stream.of(type.getMethods()))
                        .map(Method::toGenericString))
                .isNotEmpty()
                .noneMatch(signature -> signature.contains(".internal.") || signature.contains(".spi."));
    }
}
