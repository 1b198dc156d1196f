# Installing and packaging. Debian has an unrelated libnet and netgen, so the library and its headers
# get folders of their own, and PROGRAM_PREFIX can rename the commands.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
DOCDIR ?= $(DATADIR)/doc/trunkline
BASHDIR ?= $(DATADIR)/bash-completion/completions
ZSHDIR ?= $(DATADIR)/zsh/site-functions
FISHDIR ?= $(DATADIR)/fish/vendor_completions.d

VERSION := $(shell sed -n 's/.*define NET_VERSION "\(.*\)"/\1/p' libnet/include/trunkline/diag.h)
PROGRAMS = $(COMMANDS:%=$(PROGRAM_PREFIX)%)
RENAME = sed 's/$(COMMANDS)/$(PROGRAMS)/'
MANUAL = VERSION=$(VERSION) PROGRAM_PREFIX='$(PROGRAM_PREFIX)' DOCDIR='$(DOCDIR)' packaging/manual
SOURCES = .ci .clang-format .clang-tidy Makefile README.md cmd completions docs examples formats libnet \
          packaging scripts tests

.PHONY: install uninstall dist deb

# The links in lib/trunkline/bin keep the plain names, for scripts that put that folder on their PATH.
install: all
	umask 022 && for folder in '$(BINDIR)' '$(LIBDIR)/trunkline/bin' '$(LIBDIR)/pkgconfig' \
	    '$(INCLUDEDIR)/trunkline' '$(MANDIR)/man1' '$(MANDIR)/man5' '$(DOCDIR)' '$(BASHDIR)' '$(ZSHDIR)' \
	    '$(FISHDIR)'; do mkdir -p '$(DESTDIR)'"$$folder" || exit; done
	umask 022 && set -e && for command in $(COMMANDS); do \
	    program='$(PROGRAM_PREFIX)'$$command; \
	    install -m 755 $(BUILD)/bin/$$command '$(DESTDIR)$(BINDIR)/'"$$program"; \
	    ln -sf '$(BINDIR)/'"$$program" '$(DESTDIR)$(LIBDIR)/trunkline/bin/'$$command; \
	    $(MANUAL) $(BUILD)/bin/$$command >'$(DESTDIR)$(MANDIR)/man1/'"$$program.1"; \
	    $(RENAME) completions/bash/trunkline >'$(DESTDIR)$(BASHDIR)/'"$$program"; \
	    $(RENAME) completions/fish/trunkline.fish >'$(DESTDIR)$(FISHDIR)/'"$$program.fish"; \
	done
	umask 022 && $(MANUAL) trunkline >'$(DESTDIR)$(MANDIR)/man5/trunkline.5'
	umask 022 && $(RENAME) completions/zsh/_trunkline >'$(DESTDIR)$(ZSHDIR)/_trunkline'
	install -m 644 $(LIBNET) '$(DESTDIR)$(LIBDIR)/trunkline'
	install -m 644 libnet/include/trunkline/*.h '$(DESTDIR)$(INCLUDEDIR)/trunkline'
	umask 022 && sed 's|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|; s|@VERSION@|$(VERSION)|' \
	    packaging/trunkline.pc.in >'$(DESTDIR)$(LIBDIR)/pkgconfig/trunkline.pc'
	cp -R README.md docs examples '$(DESTDIR)$(DOCDIR)' && chmod -R a+rX '$(DESTDIR)$(DOCDIR)'

uninstall:
	for program in $(PROGRAMS); do \
	    rm -f '$(DESTDIR)$(BINDIR)/'"$$program" '$(DESTDIR)$(MANDIR)/man1/'"$$program.1" \
	        '$(DESTDIR)$(BASHDIR)/'"$$program" '$(DESTDIR)$(FISHDIR)/'"$$program.fish" || exit; \
	done
	rm -f '$(DESTDIR)$(MANDIR)/man5/trunkline.5' '$(DESTDIR)$(ZSHDIR)/_trunkline' \
	    '$(DESTDIR)$(LIBDIR)/pkgconfig/trunkline.pc'
	rm -rf '$(DESTDIR)$(LIBDIR)/trunkline' '$(DESTDIR)$(INCLUDEDIR)/trunkline'
	find README.md docs examples -type f | while read -r file; do rm -f '$(DESTDIR)$(DOCDIR)/'"$$file"; done
	[ ! -d '$(DESTDIR)$(DOCDIR)' ] || find '$(DESTDIR)$(DOCDIR)' -type d -empty -delete

dist:
	@mkdir -p $(BUILD)
	tar --sort=name --owner=0 --group=0 --numeric-owner --exclude=__pycache__ \
	    --transform 's|^|trunkline-$(VERSION)/|S' -czf $(BUILD)/trunkline-$(VERSION).tar.gz $(SOURCES)

deb:
	@scripts/need build package
	@$(MAKE) -s $(JOBS) all
	@MAKE='$(MAKE)' PROGRAM_PREFIX='$(PROGRAM_PREFIX)' packaging/deb $(BUILD) $(VERSION)
