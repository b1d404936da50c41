package io.actorboot.internal.remote;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.remote.NotAllowedException;
import org.junit.jupiter.api.Test;

class AllowListTest {
    @Test
    void theCaseOfAHostDoesNotMatterButThatOfANodeDoes() {
        AllowList list = new AllowList("factory", "allow-spawn");
        list.allow("reports", "shop@Web-1.example");

        assertThatCode(() -> list.check("reports", "shop@web-1.EXAMPLE")).doesNotThrowAnyException();
        assertThatThrownBy(() -> list.check("reports", "Shop@web-1.example")).isInstanceOf(NotAllowedException.class);
    }
}
