  -- Each attempt is a subtransaction, and a transaction with many of those slows the whole server.
  IF set_config('keyswap.direct', (coalesce(nullif(current_setting('keyswap.direct', true), ''), '0')::bigint + 1)::text, true)::bigint <= :limit() THEN
    BEGIN
      :immediate
      IF TG_OP = 'INSERT' THEN :insert;
      ELSIF TG_OP = 'UPDATE' THEN :update;
      ELSE :delete;
      END IF;
      IF FOUND THEN RETURN NULL; END IF;
    EXCEPTION WHEN OTHERS THEN NULL;
    END;
  END IF;
