package io.actorboot.spring.internal.network;

import io.actorboot.remote.Codec;
import io.actorboot.remote.Network;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.ResolvableType;

/** The application's {@link Codec} beans. Each bean serializes the type that its type argument names. */
final class CodecBeans {

    private CodecBeans() {}

    @SuppressWarnings("unchecked") // the bean's type argument is Object
    static @Nullable Codec<Object> defaultCodec(ApplicationContext context) {
        String name = byType(context).get(Object.class);
        return name == null ? null : context.getBean(name, Codec.class);
    }

    @SuppressWarnings("unchecked")
    static void registerTypeCodecs(ApplicationContext context, Network network) {
        byType(context).forEach((type, name) -> {
            if (type != Object.class) {
                network.register((Class<Object>) type, (Codec<Object>) context.getBean(name, Codec.class));
            }
        });
    }

    static Map<Class<?>, String> byType(ApplicationContext context) {
        Map<Class<?>, String> names = new LinkedHashMap<>();
        ConfigurableListableBeanFactory beans = ((ConfigurableApplicationContext) context).getBeanFactory();
        for (String name : context.getBeanNamesForType(Codec.class)) {
            Class<?> type = beans.containsBeanDefinition(name)
                    ? beans.getMergedBeanDefinition(name)
                            .getResolvableType()
                            .as(Codec.class)
                            .resolveGeneric(0)
                    : null;
            type = type != null
                    ? type
                    : ResolvableType.forClass(context.getType(name))
                            .as(Codec.class)
                            .resolveGeneric(0);
            if (type == null || names.put(type, name) != null) {
                throw new ActorSetupException(
                        "The Codec bean '" + name + "' does not say for which type it is, or another is for the same.",
                        "Declare one bean for each type, such as Codec<Money>.");
            }
        }
        return names;
    }
}
