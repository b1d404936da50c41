package io.actorboot.spring.internal.setup;

import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;

/**
 * Reports the innermost {@link ActorSetupException}, which is the most specific. It runs before Spring Boot's
 * analyzers.
 */
@Order(Ordered.HIGHEST_PRECEDENCE)
final class SetupFailureAnalyzer extends AbstractFailureAnalyzer<ActorSetupException> {

    @Override
    protected FailureAnalysis analyze(Throwable rootFailure, ActorSetupException cause) {
        Throwable below = cause.getCause();
        ActorSetupException inner = below == null ? null : findCause(below, ActorSetupException.class);
        return inner != null
                ? analyze(rootFailure, inner)
                : new FailureAnalysis(cause.problem(), cause.action(), cause);
    }
}
