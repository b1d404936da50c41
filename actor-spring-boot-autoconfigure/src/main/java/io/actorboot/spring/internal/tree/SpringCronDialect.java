package io.actorboot.spring.internal.tree;

import io.actorboot.spi.CronDialect;
import java.time.ZonedDateTime;
import java.util.Optional;
import org.springframework.scheduling.support.CronExpression;

/** Reads an expression of six fields as {@code @Scheduled} does. */
public final class SpringCronDialect implements CronDialect {

    @Override
    public Times parse(String expression) {
        return new SpringTimes(CronExpression.parse(expression));
    }

    private record SpringTimes(CronExpression expression) implements Times {

        @Override
        public Optional<ZonedDateTime> next(ZonedDateTime after) {
            return Optional.ofNullable(expression.next(after));
        }
    }
}
