# What joins the programs to the system: the unit, its user, and completion for bash.

nodist_systemdsystemunit_DATA = conf/nrschedd@.service
EXTRA_DIST += conf/nrschedd@.service.in
CLEANFILES += conf/nrschedd@.service

conf/nrschedd@.service: conf/nrschedd@.service.in Makefile
	$(AM_V_GEN)$(MKDIR_P) conf && $(SED) -e 's|@bindir[@]|$(bindir)|g' \
		-e 's|@sbindir[@]|$(sbindir)|g' -e 's|@sysconfdir[@]|$(sysconfdir)|g' \
		'$(srcdir)/conf/nrschedd@.service.in' >$@

sysusersdir = $(prefix)/lib/sysusers.d
dist_sysusers_DATA = conf/sysusers/nrsched.conf

# bash-completion looks for a file with the program's name.
completionsdir = $(datadir)/bash-completion/completions
dist_completions_DATA = conf/completion/nrschedctl
COMPLETED_ALIKE = nrschedd nrsched-phy nrsched-sim nrsched-tun

install-data-hook:
	$(MKDIR_P) '$(DESTDIR)$(sysconfdir)/nrsched'
	for program in $(COMPLETED_ALIKE); do \
		ln -sf nrschedctl '$(DESTDIR)$(completionsdir)'/$$program || exit; \
	done

uninstall-hook:
	rm -f $(addprefix '$(DESTDIR)$(completionsdir)'/,$(COMPLETED_ALIKE))
