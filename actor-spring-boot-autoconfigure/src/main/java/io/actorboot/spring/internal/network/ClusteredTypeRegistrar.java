package io.actorboot.spring.internal.network;

import io.actorboot.ActorNode;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.internal.component.BeanComponent;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.context.ApplicationContext;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Registers the message, reply and rejection types of the components whose processes may be on other nodes of a
 * cluster. A component that was written for one node then runs on several without further annotations.
 */
final class ClusteredTypeRegistrar {

    /** The types in these packages are built in, or never cross the network. */
    private static final Pattern LIBRARY_PACKAGES =
            Pattern.compile("(java|reactor)\\..*|io\\.actorboot(\\.(io|cron|cluster|supervision|spring\\.web))?");

    private ClusteredTypeRegistrar() {}

    static void register(ActorNode node, List<BeanComponent> all, ApplicationContext context, List<String> packages) {
        List<BeanComponent> clustered =
                all.stream().filter(BeanComponent::isClustered).toList();
        if (clustered.isEmpty()) {
            return;
        }
        Set<Class<?>> types = new LinkedHashSet<>();
        for (BeanComponent component : clustered) {
            for (Method method : ReflectionUtils.getUniqueDeclaredMethods(
                    component.definition().actorClass().type())) {
                addTypesOf(method, types);
            }
            component.definition().actorClass().contracts().stream()
                    .flatMap(contract -> Stream.of(contract.getMethods()))
                    .filter(method -> !Modifier.isStatic(method.getModifiers()))
                    .forEach(method -> addSignature(method, types));
        }
        MessageScan.rejections(context, packages).forEach(types::add);
        types.removeIf(type -> LIBRARY_PACKAGES.matcher(type.getPackageName()).matches());
        for (Class<?> type : types) {
            try {
                node.network().register(type);
            } catch (IllegalArgumentException e) {
                NodeSpi.of(node)
                        .logger("io.actorboot.Cluster")
                        .warn(
                                "{} will not reach a process on another node of the cluster: {}",
                                type.getName(),
                                e.getMessage());
            }
        }
    }

    private static void addTypesOf(Method method, Set<Class<?>> types) {
        OnCall call = AnnotatedElementUtils.findMergedAnnotation(method, OnCall.class);
        if (call != null) {
            types.addAll(List.of(call.rejectsWith()));
            add(ResolvableType.forMethodReturnType(method), types, 0);
        }
        if (call != null || AnnotatedElementUtils.hasAnnotation(method, OnMessage.class)) {
            addParameters(method, types);
        }
    }

    /** Registering the contract has covered the serializable types. They are added again to warn about the others. */
    private static void addSignature(Method method, Set<Class<?>> types) {
        add(ResolvableType.forMethodReturnType(method), types, 0);
        addParameters(method, types);
    }

    private static void addParameters(Method method, Set<Class<?>> types) {
        for (int i = 0; i < method.getParameterCount(); i++) {
            add(ResolvableType.forMethodParameter(method, i), types, 0);
        }
    }

    private static void add(ResolvableType type, Set<Class<?>> types, int depth) {
        types.add(type.toClass());
        if (depth < 8) { // a type may be its own type argument
            Stream.of(type.getGenerics()).forEach(argument -> add(argument, types, depth + 1));
        }
    }
}
