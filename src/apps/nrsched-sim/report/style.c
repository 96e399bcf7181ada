#include "apps/nrsched-sim/report/style.h"

static const char layout[] =
	"*{box-sizing:border-box}\n"
	"body{margin:0;background:#f5f6f8;color:#1c2330;font:15px/1.5 system-ui,sans-serif}\n"
	"main{max-width:1040px;margin:auto;padding:20px 12px 48px}\n"
	"h1,h3,dd,summary,.legend{overflow-wrap:anywhere}\n"
	"h1{margin:0 0 12px;font-size:26px;line-height:1.2}\n"
	"h2{margin:32px 0 6px;font-size:19px}\n"
	"h3{margin:0;font-size:16px}\n"
	"p{margin:4px 0 10px;max-width:60em}\n"
	"p,dt,th,small{color:#525c6b;font-weight:400}\n"
	"small{font-size:inherit}\n"
	"strong{color:#1c2330}\n"
	"code{font:13px ui-monospace,monospace;white-space:pre-wrap}\n"
	"dl,dd{margin:0}\n"
	".facts{display:grid;grid-template-columns:auto 1fr;gap:2px 16px;margin-bottom:16px}\n"
	".card,.wide,.tiles div,summary{background:#fff;border:1px solid #dce0e6;"
	"border-radius:8px}\n"
	".card{margin:0 0 12px;padding:12px;min-width:0;break-inside:avoid}\n"
	".pair{display:grid;grid-template-columns:1fr 1fr;gap:0 12px}\n"
	".tiles{display:grid;grid-template-columns:repeat(6,1fr);gap:8px;margin:12px 0}\n"
	".tiles div{padding:8px 12px}\n"
	".tiles dt,.tiles small{font-size:13px}\n"
	".tiles dd{font-size:24px;font-weight:600}\n"
	".tiles .bad{border:2px solid #b34700;background:#fff4ea}\n"
	"summary{margin-top:8px;padding:10px 12px;cursor:pointer;font-weight:600}\n"
	"details[open]{margin-bottom:32px}\n"
	".grid svg{display:block;width:100%;height:auto}\n"
	".phone{display:none}\n";

static const char tables[] =
	".wide{margin:8px 0 12px;overflow-x:auto}\n"
	"table{width:100%;border-collapse:collapse;font-variant-numeric:tabular-nums}\n"
	"th,td{padding:4px 12px;text-align:right;white-space:nowrap}\n"
	"th{padding-top:8px;font-size:13px}\n"
	"td{border-top:1px solid #dce0e6}\n"
	".further td{border-top:0}\n"
	".name{text-align:left}\n"
	".bar{width:38%}\n"
	".bar div{display:flex;align-items:center;gap:8px}\n"
	".bar span{min-width:4.4em}\n"
	".bar i{flex:1;min-width:24px}\n"
	".bar b{display:block;height:12px;background:#0072b2}\n";

/* The colours of the lines are Okabe and Ito's, and each has its own dashes as well. */
static const char charts[] =
	".chart{display:block;width:100%;max-width:520px;font-size:12px}\n"
	".chart text{fill:#525c6b;text-anchor:middle}\n"
	".chart .y{text-anchor:end}\n"
	".chart .title{fill:#1c2330}\n"
	".major{stroke:#d5dae1}\n"
	".minor{stroke:#eff1f4}\n"
	".axes{fill:none;stroke:#525c6b}\n"
	".area{fill:#0072b2;fill-opacity:.7}\n"
	".area:not(:last-child){fill-opacity:.12}\n"
	"path.mark{stroke:#1c2330;stroke-width:1.2}\n"
	".chart text.mark{fill:#1c2330;font-weight:600}\n"
	".line{fill:none;stroke-width:2;stroke-linejoin:round}\n"
	".area+.line{stroke-width:1.2}\n"
	".s0{stroke:#0072b2}\n"
	".s1{stroke:#d55e00;stroke-dasharray:8 3}\n"
	".s2{stroke:#009e73;stroke-dasharray:2 2}\n"
	".s3{stroke:#000;stroke-dasharray:10 3 2 3}\n"
	".s4{stroke:#cc79a7;stroke-dasharray:4 4}\n"
	".s5{stroke:#e69f00;stroke-dasharray:16 3}\n"
	".s6{stroke:#56b4e9;stroke-dasharray:8 2 2 2 2 2}\n"
	".s7{stroke:#777;stroke-dasharray:2 5}\n"
	".legend{display:flex;flex-wrap:wrap;gap:0 16px;margin:4px 0 0;padding:0;list-style:none;"
	"font-size:13px}\n";

static const char phones[] =
	"@media(max-width:900px){.tiles{grid-template-columns:repeat(3,1fr)}}\n"
	"@media(max-width:700px){\n"
	"h1{font-size:21px}\n"
	".pair{grid-template-columns:1fr}\n"
	".tiles{grid-template-columns:1fr 1fr}\n"
	".card{padding:10px 8px}\n"
	".chart{font-size:14px}\n"
	"table,th{font-size:12px}\n"
	".services .name:first-child{min-width:6.8em;white-space:normal;overflow-wrap:anywhere}\n"
	"th,td{padding-left:2px;padding-right:3px}\n"
	"tr>:first-child{padding-left:6px}\n"
	"tr>:last-child{padding-right:6px}\n"
	"th{white-space:normal;vertical-align:bottom}\n"
	".sweep th.name:nth-child(n+3){min-width:6em;overflow-wrap:anywhere}\n"
	".desk{display:none}\n"
	".phone{display:block}\n"
	"}\n";

void style_write(FILE *file)
{
	fprintf(file, "<style>\n%s%s%s%s</style>\n", layout, tables, charts, phones);
}
