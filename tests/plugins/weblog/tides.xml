<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0" xmlns:content="http://purl.org/rss/1.0/modules/content/" xmlns:wp="http://wordpress.org/export/1.2/">
<channel>
<title>Tides</title>
<item>
  <title>Café &amp;amp; tides</title>
  <content:encoded><![CDATA[<!-- wp:paragraph -->
<p>High water.</p>]]></content:encoded>
  <wp:post_date>2007-02-01 00:30:00</wp:post_date>
  <wp:post_date_gmt>2007-01-31 23:30:00</wp:post_date_gmt>
  <wp:post_name>%e6%bd%ae</wp:post_name>
  <wp:status>publish</wp:status>
  <wp:post_type>post</wp:post_type>
  <category domain="category"><![CDATA[Sea]]></category>
  <category domain="post_tag"><![CDATA[moon]]></category>
  <wp:comment><wp:comment_author>Ben</wp:comment_author><wp:comment_content>Thanks</wp:comment_content><wp:comment_approved>1</wp:comment_approved></wp:comment>
  <wp:comment><wp:comment_author>Hush</wp:comment_author><wp:comment_content>Hush</wp:comment_content><wp:comment_approved>0</wp:comment_approved></wp:comment>
</item>
<item><title>About</title><wp:post_date>2007-01-01 10:00:00</wp:post_date><wp:status>publish</wp:status><wp:post_type>page</wp:post_type></item>
<item><title>Hush draft</title><wp:post_date>2007-01-02 10:00:00</wp:post_date><wp:post_date_gmt>0000-00-00 00:00:00</wp:post_date_gmt><wp:status>draft</wp:status></item>
<item><title>Hush locked</title><wp:post_date>2007-01-03 10:00:00</wp:post_date><wp:status>publish</wp:status><wp:post_password>x</wp:post_password></item>
<item><title>Hush picture</title><wp:status>inherit</wp:status><wp:post_type>attachment</wp:post_type></item>
</channel>
</rss>
