package io.actorboot.durable.internal.step;

import static java.util.Objects.requireNonNull;

import io.actorboot.durable.internal.store.DurableStore;
import java.lang.reflect.Method;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionManager;
import org.springframework.transaction.interceptor.TransactionAttribute;
import org.springframework.transaction.interceptor.TransactionAttributeSource;
import org.springframework.transaction.interceptor.TransactionInterceptor;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import org.springframework.util.ClassUtils;

/**
 * Finds the transaction that Spring would begin for a handler. If it is a writable transaction on the store, the module
 * begins it first, and Spring's advice joins it. The module can then add its own writes, and roll back whatever the
 * handler's rollback rules say. Safe on any thread.
 */
public final class HandlerTransactions {

    private static final Set<Integer> JOINING =
            Set.of(TransactionDefinition.PROPAGATION_REQUIRED, TransactionDefinition.PROPAGATION_MANDATORY);
    private static final Set<Integer> SEPARATE =
            Set.of(TransactionDefinition.PROPAGATION_REQUIRES_NEW, TransactionDefinition.PROPAGATION_NESTED);

    private final DurableStore store;
    private final @Nullable Lookup lookup;

    public HandlerTransactions(DurableStore store, BeanFactory beans) {
        this.store = store;
        TransactionInterceptor advice =
                beans.getBeanProvider(TransactionInterceptor.class).getIfUnique();
        this.lookup = advice == null ? null : new Lookup(advice, beans);
    }

    /** Returns the transaction of the method, or null if the method is not transactional. */
    @Nullable
    Definition of(Method method, Class<?> component) {
        TransactionAttributeSource source = lookup == null ? null : lookup.getTransactionAttributeSource();
        TransactionAttribute attribute = source == null ? null : source.getTransactionAttribute(method, component);
        if (attribute == null) {
            return null;
        }
        TransactionManager manager = requireNonNull(lookup).managerFor(attribute, component);
        boolean writesHere =
                !attribute.isReadOnly() && manager instanceof PlatformTransactionManager && store.isManagedBy(manager);
        boolean joins = writesHere && JOINING.contains(attribute.getPropagationBehavior());
        DefaultTransactionDefinition outer = new DefaultTransactionDefinition(attribute);
        outer.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRED);
        outer.setName(ClassUtils.getQualifiedMethodName(method, component));
        return new Definition(
                joins ? (PlatformTransactionManager) manager : null,
                outer,
                writesHere && SEPARATE.contains(attribute.getPropagationBehavior()));
    }

    /**
     * The transaction of a handler.
     *
     * @param manager its manager, or null if the store's writes cannot be part of the transaction
     * @param outer the transaction that the module begins
     * @param isSeparate whether it is on the store, but could end otherwise than the module's transaction
     */
    record Definition(@Nullable PlatformTransactionManager manager, TransactionDefinition outer, boolean isSeparate) {}

    /** Spring shows its choice of a manager only to subclasses. */
    private static final class Lookup extends TransactionInterceptor {

        Lookup(TransactionInterceptor advice, BeanFactory beans) {
            setTransactionAttributeSource(advice.getTransactionAttributeSource());
            setTransactionManager(advice.getTransactionManager());
            setBeanFactory(beans);
        }

        @Nullable
        TransactionManager managerFor(TransactionAttribute attribute, Class<?> component) {
            try {
                return determineTransactionManager(attribute, component);
            } catch (BeansException springReportsItAtTheCall) {
                return null;
            }
        }
    }
}
