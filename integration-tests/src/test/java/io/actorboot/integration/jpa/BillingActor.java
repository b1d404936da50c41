package io.actorboot.integration.jpa;

import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnStart;
import jakarta.persistence.EntityManager;
import org.hibernate.Hibernate;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.transaction.annotation.Transactional;

@ActorComponent(name = "billing", instances = Instances.PER_KEY)
class BillingActor implements Billing {
    private final Invoices invoices;
    private final EntityManager entities;
    private int issued;

    BillingActor(Invoices invoices, EntityManager entities) {
        this.invoices = invoices;
        this.entities = entities;
    }

    @OnStart
    void load() {
        issued = (int) invoices.count();
    }

    @Override
    @Transactional
    @OnCall(rejectsWith = DataIntegrityViolationException.class)
    public int issue(String number) {
        invoices.save(new Invoice(number));
        return ++issued;
    }

    @Override
    @Transactional
    @OnCall(rejectsWith = DataIntegrityViolationException.class)
    public int issueAndFlush(String number) {
        invoices.saveAndFlush(new Invoice(number));
        return ++issued;
    }

    @Override
    public Page<String> numbers(Pageable page) {
        return invoices.findAll(page).map(invoice -> invoice.number);
    }

    @Override
    @Transactional(readOnly = true)
    public Object first() {
        Long id =
                entities.createQuery("select min(id) from Invoice", Long.class).getSingleResult();
        Invoice proxy = invoices.getReferenceById(id);
        Hibernate.initialize(proxy);
        return proxy;
    }
}
