package io.actorboot;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.simpleName;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static io.actorboot.ArchitectureTest.CORE;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaFieldAccess;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.AnalyzerAdapter;

/** Holds the structure that docs/architecture.md describes. */
class KernelArchitectureTest {

    private static final String INTERNAL = "io.actorboot.internal.";
    private static final String KERNEL = INTERNAL + "process";
    private static final int LARGEST_CYCLE = 45;

    /** A package may use only the packages before it. */
    private static final List<String> ORDER = List.of(
            "support",
            "spi",
            "timer",
            "scheduler",
            "mailbox",
            "watch",
            "naming",
            "log",
            "report",
            "contract",
            "process",
            "inspect",
            "logging",
            "topic",
            "meta",
            "pool",
            "keyed",
            "remote",
            "group",
            "sharding",
            "context",
            "testhooks",
            "io",
            "cron",
            "supervision",
            "cluster",
            "node");

    @Test
    void everyInternalPackageHasItsPlaceInTheOrder() {
        assertThat(CORE.stream()
                        .map(JavaClass::getPackageName)
                        .filter(name -> name.startsWith(INTERNAL))
                        .map(name -> name.substring(INTERNAL.length()).split("\\.")[0])
                        .distinct())
                .containsExactlyInAnyOrderElementsOf(ORDER);
    }

    @Test
    void aPackageUsesOnlyThePackagesBeforeIt() {
        for (int i = 0; i < ORDER.size() - 1; i++) {
            String[] later = ORDER.subList(i + 1, ORDER.size()).stream()
                    .map(name -> INTERNAL + name + "..")
                    .toArray(String[]::new);
            noClasses()
                    .that()
                    .resideInAPackage(INTERNAL + ORDER.get(i) + "..")
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(later)
                    .check(CORE);
        }
    }

    @Test
    void theKernelNamesNoTypeOfAFeature() {
        DescribedPredicate<JavaClass> ofAFeature = DescribedPredicate.describe(
                "belong to pools, keyed actors, shards, topics or meta-processes",
                type -> type.getName().startsWith("io.actorboot.")
                        && type.getSimpleName()
                                .matches(".*(Pool|Workers|Keyed|Keying|Keys|Shard|Topic|Meta|Attach$).*"));
        noClasses()
                .that(resideInAPackage(KERNEL).and(DescribedPredicate.not(simpleName("TestHooks"))))
                .should()
                .dependOnClassesThat(ofAFeature.or(resideInAnyPackage(
                        "io.actorboot.remote",
                        "io.actorboot.spi.transport",
                        "io.actorboot..cluster",
                        "io.actorboot..io")))
                .check(CORE);
    }

    @Test
    void noCycleOfInternalTypesIsLargerThanTheLimit() {
        Map<String, Set<String>> uses = new HashMap<>();
        CORE.stream().filter(type -> type.getName().startsWith(INTERNAL)).forEach(type -> {
            Set<String> used = uses.computeIfAbsent(fileOf(type), file -> new HashSet<>());
            type.getDirectDependenciesFromSelf().stream()
                    .map(dependency -> fileOf(dependency.getTargetClass().getBaseComponentType()))
                    .filter(file -> file.startsWith(INTERNAL))
                    .forEach(used::add);
        });
        Map<String, Set<String>> reachable =
                uses.keySet().stream().collect(Collectors.toMap(file -> file, file -> reachableFrom(file, uses)));

        Set<String> largest = uses.keySet().stream()
                .map(file -> reachable.get(file).stream()
                        .filter(other -> reachable.get(other).contains(file))
                        .collect(Collectors.toCollection(TreeSet::new)))
                .max(Comparator.comparingInt(Set::size))
                .orElseThrow();

        assertThat(largest).contains(LocalProcess.class.getName()).hasSizeLessThanOrEqualTo(LARGEST_CYCLE);
    }

    /** A nested class counts as part of its top-level class. */
    private static String fileOf(JavaClass type) {
        return type.getName().split("\\$")[0];
    }

    private static Set<String> reachableFrom(String start, Map<String, Set<String>> uses) {
        Set<String> seen = new HashSet<>();
        Deque<String> next = new ArrayDeque<>(List.of(start));
        while (!next.isEmpty()) {
            uses.get(next.pop()).stream().filter(seen::add).forEach(next::push);
        }
        return seen;
    }

    @Test
    void noClassOutsideTheKernelWritesAFieldOfAProcess() {
        noClasses()
                .that()
                .resideOutsideOfPackage(KERNEL)
                .should()
                .setFieldWhere(DescribedPredicate.describe("the kernel declares the field", this::isOfAProcess))
                .check(CORE);
    }

    /** The node's own settings are in the kernel too, but they belong to no process. */
    private boolean isOfAProcess(JavaFieldAccess access) {
        JavaClass owner = access.getTarget().resolveMember().orElseThrow().getOwner();
        return owner.getPackageName().equals(KERNEL) && !owner.isEquivalentTo(NodeRuntime.class);
    }

    @Test
    void noOtherClassTakesTheLockOfAProcess() {
        assertThat(locksAProcess(LocksAProcess.class.getName())).isTrue();
        assertThat(CORE.stream().map(JavaClass::getName).filter(KernelArchitectureTest::locksAProcess))
                .isSubsetOf(LocalProcess.class.getName());
    }

    /**
     * ArchUnit does not see a {@code synchronized} block, so this reads the type that each one locks from the bytecode.
     */
    private static boolean locksAProcess(String className) {
        String internalName = className.replace('.', '/');
        AtomicBoolean found = new AtomicBoolean();
        ClassVisitor visitor = new ClassVisitor(Opcodes.ASM9) {
            @Override
            public MethodVisitor visitMethod(
                    int access, String name, String descriptor, String signature, String[] thrown) {
                return new AnalyzerAdapter(Opcodes.ASM9, internalName, access, name, descriptor, null) {
                    @Override
                    public void visitInsn(int opcode) {
                        if (opcode == Opcodes.MONITORENTER
                                && stack.getLast().equals(Type.getInternalName(LocalProcess.class))) {
                            found.set(true);
                        }
                        super.visitInsn(opcode);
                    }
                };
            }
        };
        try (InputStream bytes = LocalProcess.class.getResourceAsStream("/" + internalName + ".class")) {
            new ClassReader(bytes).accept(visitor, ClassReader.EXPAND_FRAMES);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return found.get();
    }

    /** Shows that the search for locks finds one. */
    private static final class LocksAProcess {
        long idOf(LocalProcess process) {
            synchronized (process) {
                return process.id();
            }
        }
    }
}
