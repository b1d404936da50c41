package io.actorboot.docs;

import io.actorboot.CallRejectedException;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnStart;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.annotation.Transactional;

@ActorComponent("raffle")
class RaffleActor implements Raffle {
    private final JdbcClient jdbc;
    private int sold;

    RaffleActor(JdbcClient jdbc) {
        this.jdbc = jdbc;
    }

    @OnStart
    void load() {
        sold = jdbc.sql("select count(*) from ticket").query(Integer.class).single();
    }

    @Override
    @Transactional
    public int sellTicket(String buyer) {
        if (sold == 100) {
            throw new CallRejectedException("sold out");
        }
        jdbc.sql("insert into ticket values (?, ?)").params(sold + 1, buyer).update();
        return ++sold;
    }
}
