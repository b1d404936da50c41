package io.actorboot;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.actorboot.internal.scheduler.Runner;
import java.time.Instant;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {

    static final JavaClasses CORE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.actorboot");

    @Test
    void theCoreNeedsOnlyTheJdkSlf4jAndJspecify() {
        classes()
                .that()
                .doNotHaveSimpleName("LogbackMdcFilter") // it is loaded only if Logback is the logging system
                .should()
                .onlyDependOnClassesThat(resideInAnyPackage(
                        "io.actorboot..", "java..", "javax.net.ssl", "jdk.jfr..", "org.slf4j..", "org.jspecify.."))
                .check(CORE);
    }

    @Test
    void internalPackagesFormNoCycle() {
        slices().matching("io.actorboot.internal.(*)..")
                .should()
                .beFreeOfCycles()
                .check(CORE);
    }

    @Test
    void supervisorsPoolsApplicationsCronProgramsAndTheClusterUseOnlyTheApiAndTheSpi() {
        noClasses()
                .that(resideInAnyPackage("..supervision", "..cron", "..internal.cluster..", "..internal.io"))
                .should()
                .dependOnClassesThat(resideInAPackage("io.actorboot.internal..")
                        .and(not(resideInAnyPackage(
                                "..supervision", "..cron", "..cluster..", "..io", "..support", "..internal.spi"))))
                .check(CORE);
    }

    @Test
    void noSignatureOfTheApiNamesAnInternalOrSpiType() {
        assertThat(typesInSignaturesOf(resideInAnyPackage(
                        "io.actorboot",
                        "io.actorboot.supervision",
                        "io.actorboot.cron",
                        "io.actorboot.log",
                        "io.actorboot.remote",
                        "io.actorboot.cluster",
                        "io.actorboot.io")::test))
                .contains("io.actorboot.ActorRef")
                .noneMatch(name -> name.startsWith("io.actorboot.internal") || name.startsWith("io.actorboot.spi"));
        assertThat(typesInSignaturesOf(resideInAPackage("io.actorboot.spi..")::test))
                .isNotEmpty()
                .noneMatch(name -> name.startsWith("io.actorboot.internal"));
    }

    private static Set<String> typesInSignaturesOf(Predicate<JavaClass> where) {
        return CORE.stream()
                .filter(where)
                .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(type -> Stream.concat(
                        Stream.concat(type.getAllRawInterfaces().stream(), type.getAllRawSuperclasses().stream()),
                        type.getMembers().stream()
                                .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
                                .flatMap(member -> member.getAllInvolvedRawTypes().stream())))
                .map(JavaClass::getName)
                .collect(Collectors.toSet());
    }

    @Test
    void staticFieldsAreFinalAndOnlyTheRunnerHasAThreadLocal() {
        fields().that().areStatic().should().beFinal().check(CORE);
        fields().that()
                .haveRawType(ThreadLocal.class)
                .should()
                .beDeclaredIn(Runner.class)
                .check(CORE);
    }

    @Test
    void onlyTheTimeSourceTheSchedulerAndTheWaitForThreadsReadTheSystemClock() {
        noClasses()
                .that()
                .resideOutsideOfPackages("..timer", "..scheduler")
                .and()
                .doNotHaveSimpleName("Shutdown")
                .should()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(Instant.class, "now")
                .check(CORE);
    }
}
