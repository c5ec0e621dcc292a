#include "daemon/adapters/http/tls.h"

#include <gnutls/abstract.h>
#include <string.h>

enum { CHAIN_MAX = 8 };

/* GnuTLS gives its callback no context of ours. */
static const struct daemon *serving;

static gnutls_datum_t datum(const char *text)
{
	return (gnutls_datum_t){(unsigned char *)text, (unsigned)strlen(text)};
}

bool tls_check(const char *certificate, const char *key, struct error *error)
{
	gnutls_datum_t chain = datum(certificate), secret = datum(key);
	gnutls_certificate_credentials_t credentials;

	if (MHD_is_feature_supported(MHD_FEATURE_HTTPS_CERT_CALLBACK2) != MHD_YES)
		return failure(error, ERR_UNSUPPORTED, "this libmicrohttpd has no TLS");
	if (gnutls_certificate_allocate_credentials(&credentials) < 0)
		return failure_memory(error);
	int status = gnutls_certificate_set_x509_key_mem(credentials, &chain, &secret,
							 GNUTLS_X509_FMT_PEM);
	gnutls_certificate_free_credentials(credentials);
	return status >= 0 ||
	       failure(error, ERR_BAD_VALUE, "the certificate and key cannot be used: %s",
		       gnutls_strerror(status));
}

/* Each session gets copies of its own, so a reload cannot pull them from under a handshake. */
static int retrieve(gnutls_session_t session, const struct gnutls_cert_retr_st *info,
		    gnutls_pcert_st **chain, unsigned *count, gnutls_ocsp_data_st **ocsp,
		    unsigned *ocsp_count, gnutls_privkey_t *key, unsigned *flags)
{
	const struct daemon_config *config = config_daemon(serving->config);
	gnutls_datum_t certificate = datum(config->tls_cert), secret = datum(config->tls_key);
	gnutls_pcert_st *list = gnutls_malloc(CHAIN_MAX * sizeof(*list));
	gnutls_privkey_t own = NULL;
	unsigned length = CHAIN_MAX;

	if (!list || gnutls_privkey_init(&own) < 0 ||
	    gnutls_privkey_import_x509_raw(own, &secret, GNUTLS_X509_FMT_PEM, NULL, 0) < 0 ||
	    gnutls_pcert_list_import_x509_raw(list, &length, &certificate, GNUTLS_X509_FMT_PEM, 0) <
		    0) {
		gnutls_privkey_deinit(own);
		gnutls_free(list);
		return -1;
	}
	*chain = list;
	*count = length;
	*key = own;
	*ocsp = NULL;
	*ocsp_count = 0;
	*flags = GNUTLS_CERT_RETR_DEINIT_ALL;
	return 0;
}

struct MHD_OptionItem tls_option(const struct daemon *daemon)
{
	serving = daemon;
	return (struct MHD_OptionItem){MHD_OPTION_HTTPS_CERT_CALLBACK2, 0, (void *)retrieve};
}
